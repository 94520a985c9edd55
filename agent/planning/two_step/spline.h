// A cubic B-spline on an open uniform knot vector, with way points among its control points.
#pragma once

#include "agent/planning/two_step/sight.h"

#define SPLINE_DEGREE 3

/// What a control point is. A pseudo point lies on the tangent of the way point next to it.
typedef enum ControlRole {
    CONTROL_WAY,
    CONTROL_BACK,    // the pseudo point before a way point
    CONTROL_FURTHER, // the one after it
    CONTROL_FREE,    // added by a repair
} ControlRole;

typedef struct Control {
    Vec3 point; // m
    ControlRole role;
    double fault; // of the span that it is the first control point of; zero if that can be flown
} Control;

typedef ARRAY(Control) Spline;

/// Replaces `spline` with one that starts and ends on the first and last of some poses and passes
/// by the others. It keeps close to the lines between them, except within a few `radius` of each.
void spline_through(const PoseArray *poses, double radius, Random *random, Spline *spline);

/// The number of spans. Span `i` depends on control points `i` to `i + 3`.
int spline_span_count(const Spline *spline);

/// One span, as a Bezier curve.
Bezier spline_span(const Spline *spline, int index);
