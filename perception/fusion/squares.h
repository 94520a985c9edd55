// Weighted linear least squares: normal equations, solved by GSL's Cholesky factorisation.
#pragma once

#include "perception/fusion/kalman.h"

#include <stdbool.h>

/// Sums over the equations so far. Zero all but `size` to start.
typedef struct Squares {
    int size;                                    // how many unknowns there are
    double normal[MOST_UNKNOWNS][MOST_UNKNOWNS]; // only the lower triangle is kept
    double right[MOST_UNKNOWNS];                 // the right-hand side
    double misfit;                               // the chi-square of the residuals as they are
    int count;                                   // of equations
} Squares;

/// Adds an equation.
void squares_add(Squares *squares, const Equation *equation);

/// Finds the correction to the unknowns that fits best, and its covariance. Fails if the equations
/// do not determine it.
bool squares_solve(const Squares *squares, Gaussian *correction);

/// How much of the misfit a correction from `squares_solve` removes.
double squares_gain(const Squares *squares, const Gaussian *correction);
