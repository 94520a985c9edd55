// The ground or the sea.
#pragma once

#include "core/base/vec.h"

#include <stdbool.h>

/// The surface that objects move on, which lets one camera locate them.
typedef struct Surface {
    bool present;
    double height; // m
    double sigma;  // m, of an object's height about it
} Surface;

/// The height of the surface at a place. Nothing else reads `height`.
static inline double surface_height(const Surface *surface, Vec2 place)
{
    (void)place;
    return surface->height;
}

/// The variance of an object's height about the surface, in m^2. At least a square centimetre, so
/// that covariances can be inverted.
static inline double surface_variance(const Surface *surface)
{
    return square(greatest(surface->sigma, 0.01));
}
