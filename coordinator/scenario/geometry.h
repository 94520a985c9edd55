// Readers of places and shapes, given in metres or by latitude and longitude.
#pragma once

#include "coordinator/scenario/reader.h"
#include "core/world/polygon.h"

/// Projects a place, in degrees, onto the origin's tangent plane. Fails if it is not on Earth, or
/// is so far away that it must be a mistake.
bool geometry_project(Geodetic origin, double latitude, double longitude, Vec2 *point,
                      Error *error);

/// Reads {lat, lon, alt} as the origin of everything that is read later.
void geometry_read_origin(Reader *reader, const Node *node);

/// [x, y, z], each in the range; zero if absent.
Vec3 geometry_read_vector(Reader *reader, const Node *node, Range range);

/// [x, y, z] or {lat, lon, alt}.
Vec3 geometry_read_position(Reader *reader, const Node *node);

/// [x, y] or {lat, lon}.
Vec2 geometry_read_point(Reader *reader, const Node *node);

/// A list of points that makes a simple polygon; empty if absent. The caller releases it.
Polygon geometry_read_polygon(Reader *reader, const Node *node);
