// Peaks: the greatest value that a measure of a Bezier curve takes between two parameters.
//
// Each measure is a ratio of polynomials, which lies among the ratios of their Bernstein
// coefficients. Halving the range closes that bound in on the peak, so it is never underestimated,
// and is too high by about one part in ten million.
#pragma once

#include "core/curve/bezier.h"

/// The greatest curvature, in 1/m. It is infinite at a cusp.
double peak_curvature(const Bezier *curve, double from, double to);

/// The steepest climb or descent, in radians.
double peak_steepness(const Bezier *curve, double from, double to);

/// The greatest torsion to either side, in 1/m. It is zero for a curve in one plane, and may be
/// infinite where any other has no curvature.
double peak_torsion(const Bezier *curve, double from, double to);

/// How far the curve reaches along a unit `direction`, from the origin.
double peak_reach(const Bezier *curve, double from, double to, Vec3 direction);
