// A trajectory: a path over the ground, when each point of it is passed, and what happens after.
#pragma once

#include "core/curve/path.h"

#include <stdbool.h>

/// A moment of the speed profile. Between two knots the speed changes at a constant rate; two knots
/// at one time are a jump in speed.
typedef struct Knot {
    double time;     // s
    double distance; // m along the path
    double speed;    // m/s over the ground
} Knot;

typedef ARRAY(Knot) KnotArray;

typedef enum Ending {
    ENDING_HOLD, // the part from `hold_time` on, a loiter circle or a hover, repeats for ever
    ENDING_EXIT, // the vehicle leaves the airspace at the last knot
} Ending;

typedef struct Trajectory {
    Path path;
    KnotArray knots;
    Ending ending;
    double hold_time; // s, when the first lap of the hold starts; the last knot's time for a hover
} Trajectory;

/// The state of motion at one moment, over the ground.
typedef struct Motion {
    Pose pose;
    Vec3 velocity;     // m/s
    Vec3 acceleration; // m/s^2
    double distance;   // m along the path; it does not count repeated laps
} Motion;

/// Bounds on a whole trajectory, for skipping work safely.
typedef struct Extent {
    Vec3 low, high;      // m, the corners of a box that holds it
    double speed;        // m/s
    double acceleration; // m/s^2; infinite if its velocity jumps
} Extent;

/// Releases a trajectory and leaves it empty.
void trajectory_free(Trajectory *trajectory);

/// Makes `copy`, which must be zeroed or valid, equal to `source`.
void trajectory_assign(Trajectory *copy, const Trajectory *source);

/// The time of the first knot.
double trajectory_start_time(const Trajectory *trajectory);

/// The time of the last knot: the exit, or the end of the hold's first lap.
double trajectory_last_time(const Trajectory *trajectory);

/// When the vehicle leaves the airspace; infinite if it holds.
double trajectory_exit_time(const Trajectory *trajectory);

/// The time, distance and speed at `time`, clamped to the first and last knots.
Knot trajectory_knot_at(const Trajectory *trajectory, double time);

/// The first time at which `distance` along the path is reached.
double trajectory_time_at(const Trajectory *trajectory, double distance);

/// The motion at any time. Before the start and after an exit it is that of the nearest end.
Motion trajectory_motion(const Trajectory *trajectory, double time);

/// Appends a trajectory that starts where and when this one ends, and takes over its ending.
void trajectory_append(Trajectory *trajectory, const Trajectory *next);

/// Replaces `part` with what is flown between two times, unrolling a hold. The part ends in an
/// exit.
void trajectory_part(const Trajectory *trajectory, double from, double to, Trajectory *part);

/// Appends a point to a trajectory that is flown straight and steadily between timed points.
/// Times must increase. It ends in an exit.
void trajectory_add_waypoint(Trajectory *trajectory, double time, Vec3 position);

/// Measures the bounds.
Extent trajectory_extent(const Trajectory *trajectory);
