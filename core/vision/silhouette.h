// The silhouette of an obstacle: how far it reaches to each side, as seen from a point beside it.
#pragma once

#include "core/vision/sighting.h"
#include "core/world/obstacle.h"

/// Where the obstacle reaches farthest to one side.
typedef struct Extreme {
    double azimuth;  // rad, anticlockwise from east; from the right side's up to the left side's
    double distance; // m, horizontally
} Extreme;

typedef struct Silhouette {
    Extreme extremes[SIDE_COUNT];
    double top, bottom; // the slopes of the rays that graze those two; may be infinite
} Silhouette;

/// Finds the silhouette. False if the eye is inside the obstacle, or straight above or below it.
bool silhouette_find(const Obstacle *obstacle, Vec3 eye, Silhouette *silhouette);
