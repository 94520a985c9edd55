// Footprints: outlines as people and maps draw them, turned into simple polygons through GEOS.
#pragma once

#include "core/world/polygon.h"

typedef ARRAY(Polygon) PolygonArray;

/// Removes each vertex that repeats the one before it, and a last one that repeats the first.
void footprint_drop_repeats(Polygon *ring);

/// Whether a ring with no repeats encloses an area without crossing or touching itself.
bool footprint_is_simple(const Polygon *ring);

/// Appends simple polygons that hold all that any of the rings encloses, so holes are filled. A
/// ring that is not simple is repaired, and grows by a few centimetres. No ring may be empty.
bool footprint_of_rings(const PolygonArray *rings, PolygonArray *footprints);

/// Appends a simple polygon that holds a line of one or more points, and any loop that it closes.
bool footprint_of_line(const Polygon *line, PolygonArray *footprints);

/// Releases polygons and their array.
void footprints_free(PolygonArray *footprints);
