// The ladder of repairs that makes a B-spline clear and flyable.
//
// The spline is checked from its start. At the first faulty span, a pseudo point is slid along its
// tangent; if that does not help, a way point is moved; and if that does not, a control point is
// added. Each changes only the spans near it.
#pragma once

#include "agent/planning/two_step/sight.h"

/// Replaces `path` with a clear and flyable cubic B-spline from the first pose to the last, guided
/// by those between. The leg's turn radius must be positive.
bool ladder_path(const Leg *leg, const PoseArray *poses, Path *path);
