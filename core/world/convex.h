// Convex polygons in plan, small enough to pass by value. One that would need too many vertices is
// made larger instead, so it always holds what it should.
#pragma once

#include "core/base/vec.h"

#include <stdbool.h>

#define CONVEX_VERTICES 16
#define CONVEX_ADDED 48 // the most points that are added at once

/// Zeroed, it is empty. It may be a point or a line.
typedef struct Convex {
    int count;                      // of vertices
    Vec2 vertices[CONVEX_VERTICES]; // m, anticlockwise
} Convex;

/// Enlarges a polygon to hold at most `CONVEX_ADDED` more points.
void convex_add(Convex *convex, const Vec2 *points, int count);

/// Cuts off what lies beyond the line through `point` with the normal `outward`.
void convex_clip(Convex *convex, Vec2 point, Vec2 outward);

/// Cuts off what lies outside another polygon, which must have an area, once that is shrunk by
/// `inset` metres.
void convex_clip_to(Convex *convex, const Convex *frame, double inset);

/// Drops edges, by extending their neighbours, for as long as that adds under `tolerance` metres.
void convex_simplify(Convex *convex, double tolerance);

/// A polygon that holds every point within `distance` of this one, and little more.
Convex convex_grown(const Convex *convex, double distance);

/// The nearest point of a polygon that is not empty: the point itself if it is inside.
Vec2 convex_nearest(const Convex *convex, Vec2 point);

/// How far a point is outside a polygon that is not empty.
double convex_distance(const Convex *convex, Vec2 point);

/// Whether two polygons overlap by more than a touch.
bool convex_overlaps(const Convex *a, const Convex *b);

/// The distance between two polygons: 0 if they overlap, infinite if either is empty.
double convex_gap(const Convex *a, const Convex *b);

/// The farthest that a polygon reaches out of another, which is not empty.
double convex_overhang(const Convex *convex, const Convex *over);

/// The distance from a point to the farthest vertex.
double convex_reach(const Convex *convex, Vec2 point);

/// The greatest dot product of a direction with a vertex.
double convex_support(const Convex *convex, Vec2 direction);

/// Finds the leftmost and the rightmost vertex of a polygon that is not empty, looking along
/// `ahead`.
void convex_flanks(const Convex *convex, Vec2 ahead, Vec2 flanks[2]);

/// The centroid of the perimeter of a polygon that is not empty.
Vec2 convex_center(const Convex *convex);
