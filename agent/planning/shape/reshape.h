// Local changes to a path. Each replaces `result`, which must not be the path itself.
#pragma once

#include "agent/planning/shape/steer.h"

#define MOST_LAPS 100000 // of one loiter

/// A departure from a path, through a pose beside it, and back.
typedef struct Swerve {
    Interval span; // m along the path, where it leaves and rejoins
    double at;     // m along the path, the point that is moved
    double left;   // m by which it is moved to the left
    double up;     // m by which it is raised
    double twist;  // rad by which its yaw is turned
} Swerve;

/// Whole level circles, flown from a point of a path.
typedef struct Loiter {
    double at;     // m along the path, where it is level
    double radius; // m
    int laps;      // positive to the left
} Loiter;

/// Applies a swerve. Returns false if it cannot be flown.
bool reshape_swerve(const Path *path, Swerve swerve, Agility agility, Path *result);

/// Inserts loiter circles.
void reshape_loiter(const Path *path, Loiter loiter, Path *result);

/// The point at or before `distance`, or else the first after it, where the path is level enough
/// for a loiter; NAN if there is none.
double reshape_level_point(const Path *path, double distance, Agility agility);

/// Joins the part of a path before a span, another path, and the part after the span.
void reshape_splice(const Path *path, Interval span, const Path *insert, Path *result);
