// A fix: where an obstacle stands and how wide it is, by weighted least squares over rays from
// several places (Shah 2011, 5.3.2).
//
// Shah's rays meet at a point. These graze an outline, so the width is among the unknowns. That is
// what gives the range of something dead ahead, which shows no parallax but looms. Seen along the
// azimuth a, the half-width is exp(size + oval cos 2a + skew sin 2a), so that a width that changes
// with the aspect is not mistaken for looming.
#pragma once

#include "perception/estimation/look.h"
#include "perception/fusion/kalman.h"

#define ROUND_GATE 12.0 // chi-square, which a round obstacle exceeds once in 400 fits

enum {
    FIX_X,
    FIX_Y,
    FIX_SIZE,
    FIX_OVAL,
    FIX_SKEW,
    FIX_UNKNOWNS
};

typedef struct Fix {
    Gaussian state; // x and y in metres; the covariance is enlarged if the looks fit badly
    double scale;   // by how much: 1 or more
    bool misfits;   // the residuals are too large for noise
    bool partial;   // no look shows both sides, so this is only the one edge, with no width
} Fix;

/// Fits looks with nothing known beforehand, starting from the closed-form solution. Fails if the
/// rays do not meet, or meet behind a camera or far beyond its range.
bool fix_find(const LookArray *looks, Fix *fix);

/// Fits looks and a prior, starting from `fix` and keeping its `partial`. This is the iterated form
/// of a Kalman update. A failure leaves `fix` as it was.
bool fix_refine(const LookArray *looks, const Gaussian *prior, Fix *fix);

/// A prior that knows nothing but that shapes are not extreme, centred on a fix.
Gaussian fix_vague_prior(const Fix *fix);

/// Updates a Kalman filter with looks, one bearing at a time, linearised at a fix.
void fix_absorb(const Fix *fix, const LookArray *looks, Gaussian *filter);

/// Narrows a fix by supposing that the obstacle is round, its half-width varying by about the
/// fraction `sigma`. Returns the evidence against that: a chi-square with two degrees of freedom.
double fix_suppose_round(Fix *fix, double sigma);

/// Narrows a fix as for something about round, unless it fits badly or the evidence against that
/// is over `gate`. Returns whether it was narrowed.
bool fix_prefer_round(Fix *fix, double gate);

/// The centre.
Vec2 fix_center(const Fix *fix);

/// One sigma of the centre in metres, in the direction where it is worst.
double fix_sigma(const Fix *fix);

/// Whether the range from `viewpoint` is known to a few per cent.
bool fix_is_sure(const Fix *fix, Vec2 viewpoint);

/// The half-width in metres, as seen along a unit direction. Sets `sigma`, unless it is NULL.
double fix_half_width(const Fix *fix, Vec2 direction, double *sigma);
