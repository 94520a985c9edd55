// Pythagorean-hodograph quintics: curves whose speed is a polynomial, so that their length has a
// closed form.
//
// The derivative is A u A*, for a unit vector u and a quadratic A with quaternion coefficients.
// The ends and their derivatives fix the curve but for two angles. If they lie in a plane, angles
// of 0 or pi give the four curves in that plane; 0 and 0 is usually the one with no loop.
#pragma once

#include "core/curve/bezier.h"

/// What is given at one end.
typedef struct QuinticEnd {
    Vec3 position;   // m
    Vec3 derivative; // m, by the parameter
    double angle;    // rad, the free angle
} QuinticEnd;

typedef struct Quintic {
    Bezier curve;
    double length; // m
} Quintic;

/// The quintic that meets two ends.
Quintic quintic_between(QuinticEnd first, QuinticEnd last);
