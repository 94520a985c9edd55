// Worlds and vehicles to plan in, and a judge of trajectories that knows only their positions.
#pragma once

#include "core/base/random.h"
#include "core/fleet/vehicle.h"
#include "core/world/world.h"

/// An aeroplane that flies at 15 to 25 m/s and turns in 40 m, from one pose to an exit at another.
/// It owns no memory.
Vehicle field_aeroplane(Pose start, Pose end);

/// A multirotor that flies at up to 15 m/s, from one point to an exit at another.
Vehicle field_multirotor(Vec3 start, Vec3 end);

/// Adds an upright box between two opposite corners.
void field_add_box(World *world, Vec2 low, Vec2 high, double base, double top);

/// Adds boxes of 20 to 80 m within `half` of the origin, and none within `room` of two points.
void field_scatter(World *world, Random *random, int count, double half, Vec3 a, Vec3 b,
                   double room);

/// Adds traffic that flies straight from one point to another between two times.
void field_add_traffic(World *world, double radius, Vec3 from, Vec3 to, Interval times);

/// Asserts, from closely spaced positions until `until`, that a trajectory keeps to a vehicle's
/// limits in a wind, and to the rules of a world.
void field_assert_flown(const Trajectory *trajectory, const Performance *performance, Vec3 wind,
                        const World *world, double until);

/// The least distance between two trajectories while both are aloft, from closely spaced positions.
double field_closest(const Trajectory *a, const Trajectory *b, double until);
