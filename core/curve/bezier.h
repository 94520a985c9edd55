// Bezier curves: polynomials in space, given by their control points, over a parameter from 0 to 1.
#pragma once

#include "core/base/vec.h"

#include <stdbool.h>

#define BEZIER_MOST 6 // control points: those of a quintic

typedef struct Bezier {
    Vec3 control[BEZIER_MOST];
    int count; // of control points: one more than the degree
} Bezier;

/// The point at a parameter.
Vec3 bezier_at(const Bezier *curve, double parameter);

/// The derivative by the parameter. That of a constant is a constant zero.
Bezier bezier_derivative(const Bezier *curve);

/// The part between two parameters, in increasing order, as a curve of its own.
Bezier bezier_part(const Bezier *curve, double from, double to);

/// Whether it lies in one plane, but for rounding.
bool bezier_is_planar(const Bezier *curve);
