// Corners: the points round an obstacle, or inside the boundary, at which a taut path turns.
#pragma once

#include "core/world/obstacle.h"

/// A vertex of an outline that encloses an obstacle and its clearance.
typedef struct Corner {
    Vec2 position;
    Vec2 before, after; // unit directions along the outline, away from the corner
} Corner;

typedef ARRAY(Corner) CornerArray;

/// Appends the corners that lie `reach` outside an obstacle's footprint.
void corners_of_obstacle(const Obstacle *obstacle, double reach, CornerArray *corners);

/// Appends the corners that lie `reach` inside a boundary, where it juts inwards.
void corners_of_boundary(const Polygon *boundary, double reach, CornerArray *corners);

/// Whether the line from a point grazes the outline at a corner, or nearly. A taut path turns at no
/// other corner.
bool corner_is_tangent(const Corner *corner, Vec2 from);
