// Clearance of a path from everything that does not move, at every point and not only at samples.
#pragma once

#include "core/world/world.h"

/// The room that a vehicle has: the world, what has been discovered in it, and the margins to keep.
typedef struct Space {
    const World *world;
    ObstacleArray extra; // not on the map, and taken as permanent; borrowed
    double margin;       // m to keep beyond the clearance, and inside the boundary
    Interval altitudes;  // m, to stay between
} Space;

typedef enum Barrier {
    BARRIER_NONE,
    BARRIER_OBSTACLE,
    BARRIER_BOUNDARY,
    BARRIER_ALTITUDE,
} Barrier;

/// Where a path is not clear.
typedef struct Breach {
    Barrier barrier;
    const Obstacle *obstacle; // for BARRIER_OBSTACLE
    double distance;          // m along the path: the middle of a piece that is not clear
} Breach;

/// What a point is too close to, if anything. Obstacles that come and go do not count.
Breach clearance_of_point(const Space *space, Vec3 point);

/// Whether the straight line between two points is clear. Obstacles that come and go do not count.
bool clearance_of_line(const Space *space, Vec3 a, Vec3 b);

/// A breach in the first segment of a path that has one, from `from` metres on. Obstacles that come
/// and go do not count. A path may be refused for clearing by less than a millimetre or two.
Breach clearance_of_path(const Space *space, const Path *path, double from);

/// The same from the start, but the path is clear until at most twice `grain` before the breach.
Breach clearance_first_breach(const Space *space, const Path *path, double grain);

/// Where, between two distances along it, a path first comes closer than `reach` to one obstacle,
/// to within a few centimetres.
Breach clearance_from_obstacle(const Obstacle *obstacle, double reach, const Path *path,
                               Interval part);

/// Names what is breached, to follow "too close to".
const char *breach_name(Breach breach);
