// A vicinity: the mapped obstacles round a moving camera, gathered anew only now and then.
#pragma once

#include "core/world/world.h"

/// Zeroed, it is empty. It serves one world.
typedef struct Vicinity {
    Vec2 center;        // m, of the circle that it covers
    double radius;      // m
    IntArray obstacles; // indices, ascending, of those that may enter the circle, timed or not
} Vicinity;

/// Makes sure that it lists every obstacle within `range` of the eye, which may be infinite.
void vicinity_cover(Vicinity *vicinity, const World *world, Vec3 eye, double range);

/// Releases a vicinity and leaves it empty.
void vicinity_free(Vicinity *vicinity);
