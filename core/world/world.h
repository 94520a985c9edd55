// The world as it is mapped: the airspace's rules, the obstacles with their index, and known
// traffic.
#pragma once

#include "core/curve/trajectory.h"
#include "core/world/grid.h"

/// How far apart vehicles stay.
typedef struct Separation {
    double horizontal; // m; the distance in any direction, unless `layered`
    double vertical;   // m, if `layered`
    bool layered;      // either the horizontal or the vertical distance suffices
} Separation;

typedef struct Airspace {
    Polygon boundary;      // empty if there is none
    double floor, ceiling; // m; may be infinite, or equal
    Separation separation;
    double clearance; // m from obstacles
} Airspace;

/// Something that moves on a known trajectory, and is absent before and after it.
typedef struct Traffic {
    char *id;
    double radius; // m to keep from it
    Trajectory trajectory;
    Extent extent; // set by `world_index`
    double size;   // m across, as a camera sees it
} Traffic;

typedef ARRAY(Traffic) TrafficArray;

typedef struct World {
    Airspace airspace;
    ObstacleArray obstacles;
    TrafficArray traffic;
    Grid grid;      // set by `world_index`
    IntArray timed; // set by `world_index`: the obstacles that are not permanent
} World;

/// The obstacle nearest to a point.
typedef struct Nearest {
    const Obstacle *obstacle; // NULL if none is within reach
    double distance;          // m, negative inside; the reach if there is none
} Nearest;

/// A world with nothing in it and no bounds, with the default separation and clearance.
World world_empty(void);

/// Builds the index. Call it after the last change and before the first query.
void world_index(World *world);

/// Releases traffic and its array.
void traffic_free(TrafficArray *traffic);

/// Whether it is there at a time, and if so where.
bool traffic_position(const Traffic *traffic, double time, Vec3 *position);

/// Releases everything that the world owns.
void world_free(World *world);

/// A permanent obstacle closer than `reach` to the line segment from a to b, or NULL.
const Obstacle *world_obstacle_within(const World *world, Vec3 a, Vec3 b, double reach);

/// The nearest obstacle within `reach`, which may be infinite, among those there at `time`. With a
/// time of NAN, only permanent obstacles count.
Nearest world_nearest(const World *world, Vec3 point, double time, double reach);

/// How far an offset between two vehicles is from breaking the rule, in metres: negative if it
/// does.
double separation_slack(Separation rule, Vec3 offset);

/// Whether a rule keeps vehicles apart at all. One with a distance of zero does not.
bool separation_applies(Separation rule);
