// Simple polygons in the horizontal plane: either winding, concave or not, the first vertex not
// repeated.
#pragma once

#include "core/base/memory.h"
#include "core/base/vec.h"

#include <stdbool.h>

typedef ARRAY(Vec2) Polygon;

/// The point of the line segment from a to b that is nearest to another.
Vec2 edge_nearest(Vec2 a, Vec2 b, Vec2 point);

/// Whether the line segment from a to b crosses the ray that goes east from a point. An end that is
/// level with the ray counts as south of it.
bool edge_crosses_ray(Vec2 a, Vec2 b, Vec2 point);

/// The distance from a point to the line segment from a to b.
double edge_distance(Vec2 a, Vec2 b, Vec2 point);

/// The area: positive if the vertices run anticlockwise.
double polygon_area(const Polygon *polygon);

/// Whether the point is inside.
bool polygon_contains(const Polygon *polygon, Vec2 point);

/// The distance from a point to the outline: negative inside.
double polygon_distance(const Polygon *polygon, Vec2 point);

/// Whether the line segment from a to b comes closer than `reach` to the outline, or crosses it.
bool polygon_outline_within(const Polygon *polygon, Vec2 a, Vec2 b, double reach);
