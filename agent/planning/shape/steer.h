// Steering: paths that a vehicle can fly, with no thought for what is in the way.
#pragma once

#include "core/fleet/envelope.h"

/// Appends a path between two poses: a Dubins path or, with a radius of zero, straight lines, which
/// ignore both directions. Returns false, and appends nothing, if there is none.
bool steer_between(Pose from, Pose to, Agility agility, Profile profile, Path *path);

/// Appends a short path to a point, arriving level at any yaw.
bool steer_to_point(Pose from, Vec3 to, Agility agility, Profile profile, Path *path);

/// The greatest change of height over a track of the given length, from level to level.
double steer_reach(double track, Agility agility);

/// A level turn through `angle`, which is positive to the left.
Segment steer_turn(Pose from, double radius, double angle);

/// The same place, facing the other way.
Pose steer_reversed(Pose pose);

/// Appends another path, flown from its end to its start.
void steer_back_along(const Path *other, Path *path);

/// The length of a path, plus the distance lost by stopping at each corner, in metres.
double steer_cost(const Path *path, const Envelope *envelope);
