// The exact outline of an obstacle in an image, as far as it can be seen.
#pragma once

#include "core/vision/camera.h"
#include "core/vision/sighting.h"
#include "core/world/world.h"

/// A camera at one moment, and what may stand in its way.
typedef struct Scene {
    double time;                 // s
    Vec3 eye;                    // m
    View view;                   // as it truly points
    double range;                // m
    const World *world;          // the mapped obstacles; NULL if nothing is in the way
    const ObstacleArray *hidden; // the others; not read without a world
} Scene;

/// Finds the obstacle's four sides, without noise. False if it is absent, if its nearest point is
/// out of range, if none of it is in sight, or if the eye is straight above or below it.
bool outline_find(const Scene *scene, const Obstacle *obstacle, Detection *detection);

/// The same for a ball that is `size` across, which is also seen from straight above or below.
bool outline_of_ball(const Scene *scene, Vec3 center, double size, Detection *detection);
