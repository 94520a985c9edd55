// A polynomial: part of a Bezier curve, measured by its arc length. It is one kind of segment, and
// is used through segment.h.
#pragma once

#include "core/curve/bezier.h"

/// A part keeps the control points of the whole, so that cutting it never changes its shape.
typedef struct Polynomial {
    Bezier curve;
    double from, to; // the range of the parameter that is in use

    // What `polynomial_measure` derives.
    int panels;             // into which quadrature cuts the whole curve
    double curvature;       // 1/m, the greatest
    double steepness;       // rad, the greatest
    double lowest, highest; // m of altitude
} Polynomial;

/// Derives the rest from the curve and the range. Fails for a cusp or a curve that is not finite.
bool polynomial_measure(Polynomial *polynomial);

/// The part between two parameters within the range.
Polynomial polynomial_part(const Polynomial *polynomial, double from, double to);

/// The length in metres.
double polynomial_length(const Polynomial *polynomial);

/// The parameter at `distance` from the start, given the `length`. It is clamped to the range.
double polynomial_parameter(const Polynomial *polynomial, double length, double distance);

/// The integral of the squared curvature, in 1/m.
double polynomial_bending_energy(const Polynomial *polynomial);
