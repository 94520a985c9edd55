// Small paths, trajectories and obstacles for tests, made without a planner.
#pragma once

#include "core/base/random.h"
#include "core/world/world.h"

/// A point within `size` of the origin on each horizontal axis, and within `height` vertically.
Vec3 sketch_point(Random *random, double size, double height);

/// A level pose at such a point, facing any way.
Pose sketch_pose(Random *random, double size, double height);

/// A line, an arc, a helix or a pull from `start`, with radii of 40 m or more and pitches to 0.5.
Segment sketch_segment(Random *random, Pose start);

/// Appends a segment that carries on from the end of a path, which must not be empty.
void sketch_extend(Path *path, double length, double turn, double pull);

/// Flies one segment from time zero, at a speed that changes steadily, and exits.
Trajectory sketch_ramp(Segment segment, double first_speed, double last_speed);

/// Flies straight between two points from time zero, and exits.
Trajectory sketch_line(Vec3 from, Vec3 to, double speed);

/// Stays at a point from time zero on.
Trajectory sketch_hover(Vec3 point);

/// Carries on from the end of a trajectory, which must be level and moving, into a loiter circle.
/// A negative radius turns right.
void sketch_loiter(Trajectory *trajectory, double radius);

/// A few random segments at changing speeds, that end in an exit or a loiter.
Trajectory sketch_flight(Random *random, Pose start, Ending ending);

/// A concave polygon round a point, with vertices from a third of `radius` to all of it away.
Polygon sketch_star(Random *random, Vec2 center, double radius);

/// A prism, cylinder or sphere up to 40 m in radius, at a point as from `sketch_point`.
Obstacle sketch_obstacle(Random *random, double size, double height);
