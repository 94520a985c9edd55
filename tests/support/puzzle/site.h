// A building site: a puzzle whose world is being built round its witness.
#pragma once

#include "core/base/random.h"
#include "tests/support/puzzle.h"

/// An opening that was left in a wall for the witness.
typedef struct Doorway {
    Vec2 corners[4]; // m
} Doorway;

typedef struct Site {
    Puzzle *puzzle;
    Random *random;
    double scale;   // m over which the vehicle manoeuvres
    double slack;   // m beyond the clearance that the witness is always left
    Vec2 low, high; // m, the corners of the ground that is built on
    ARRAY(Doorway) doorways;
} Site;

/// A random number between two others.
double site_draw(Site *site, double low, double high);

/// A random pose of the witness.
Pose site_pose(Site *site);

/// Adds an obstacle to the world, or releases it if it would be in the witness's way.
void site_add(Site *site, Obstacle obstacle);

/// Builds the boundary and the permanent obstacles.
void site_build(Site *site);

/// Adds obstacles that come and go: gates in the doorways, and zones across the witness's path.
void site_add_zones(Site *site);

/// Adds traffic that just misses the witness, or that meets a vehicle which takes another way.
void site_add_traffic(Site *site);
