// Dubins paths in three dimensions, with no kink in heading or pitch.
//
// A planar Dubins path is flown under a vertical profile of a pull, a straight and a pull. The two
// share the curvature limit: with radii `h` and `v`, 1/h^2 + 1/v^2 = 1/radius^2. A level path has
// the whole limit to turn with, and is the shortest one. Height that the track is too short for is
// gained on a helix.
#pragma once

#include "core/curve/path.h"

#include <stdbool.h>

/// What bounds the shape of a path.
typedef struct Agility {
    double radius; // m, the least radius of curvature; 0 allows corners
    double climb;  // rad, the steepest climb or descent
} Agility;

/// Where along a path the height changes.
typedef enum Profile {
    PROFILE_EVEN,  // all the way, which is shortest
    PROFILE_EARLY, // at once, and then level
    PROFILE_LATE,  // level, and then at the last moment
} Profile;

/// Appends a path between two poses. Returns false, and appends nothing, if a pose is steeper than
/// the limit or the height cannot be changed. The radius must be positive.
bool airplane_connect(Pose from, Pose to, Agility agility, Profile profile, Path *path);

/// The yaw at which a short path from `from` reaches a point, level.
double airplane_arrival_yaw(Pose from, Vec3 to, Agility agility);

/// The greatest change of height, from level to level, over a track of the given length.
double airplane_reach(double track, Agility agility);
