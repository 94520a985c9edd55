// A shadow: what one moving body takes out of the distance-time diagram of a straight edge.
//
// The offset between the two is linear in the distance and in the time, so the pairs at which they
// are too close lie inside a conic, cut by the straight lines that bound the edge, the body's times
// and the layer. That region is convex. Its extremes lie on those lines or where a tangent touches
// the conic, and each is a root of a quadratic.
#pragma once

#include "core/world/world.h"

/// A point that moves straight and steadily: with distance for an edge, with time for a body.
typedef struct Sweep {
    Interval span; // m along a path, or s from the departure; a body at rest may stay for ever
    Vec3 start;    // m, at the low end of the span
    Vec3 rate;     // m for each unit of the span
} Sweep;

/// The bounds of a region of the diagram.
typedef struct Shadow {
    Interval distances; // m along the path
    Interval times;     // s from the departure
    Interval speeds;    // m/s: the constant speeds that run into it
} Shadow;

typedef ARRAY(Shadow) ShadowArray;

/// Where a body breaks a rule along an edge, within some finite `times`. Returns false if nowhere.
bool shadow_cast(const Sweep *edge, const Sweep *body, Separation rule, Interval times,
                 Shadow *shadow);

/// The shadow that fills a whole rectangle of the diagram.
Shadow shadow_rectangle(Interval distances, Interval times);
