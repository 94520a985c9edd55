// Obstacles from GeoJSON (RFC 7946). Whatever has a place becomes an upright prism: a polygon with
// its holes filled, a line as a thin wall, a point as a thin pole.
#pragma once

#include "core/base/error.h"
#include "core/world/geodesy.h"
#include "core/world/obstacle.h"

#define GEOJSON_HEIGHT "height" // the property that usually holds a feature's height

/// A file, and how to turn it into obstacles.
typedef struct Layer {
    const char *path;
    const char *name; // an obstacle's id is this, '#' and the index of its feature
    Geodetic origin;
    const char *height;    // the property that holds a feature's top; NULL to use none
    double default_height; // m, the top of a feature with no height; may be infinite
    double base;           // m; may be infinite
} Layer;

/// Appends a layer's obstacles. An error names the file and the feature; the obstacles read before
/// it stay in the array.
bool geojson_read(const Layer *layer, ObstacleArray *obstacles, Error *error);
