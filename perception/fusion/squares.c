#include "perception/fusion/squares.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

// A pivot below this part of its diagonal is rounding error: that unknown is not determined.
#define LEAST_PIVOT 1e-13

// Inverts, in place, a symmetric matrix given by its lower triangle.
static bool invert(double matrix[MOST_UNKNOWNS][MOST_UNKNOWNS], int size)
{
    double diagonal[MOST_UNKNOWNS] = {0};
    for (int i = 0; i < size; i++)
        diagonal[i] = matrix[i][i];
    gsl_matrix_view view = gsl_matrix_view_array_with_tda(matrix[0], size, size, MOST_UNKNOWNS);
    if (gsl_linalg_cholesky_decomp1(&view.matrix) != GSL_SUCCESS)
        return false;
    for (int i = 0; i < size; i++)
        if (!isfinite(matrix[i][i]) || matrix[i][i] * matrix[i][i] < LEAST_PIVOT * diagonal[i])
            return false;
    return gsl_linalg_cholesky_invert(&view.matrix) == GSL_SUCCESS;
}

void squares_add(Squares *squares, const Equation *equation)
{
    double weight = 1 / equation->variance;
    for (int i = 0; i < squares->size; i++) {
        double weighted = weight * equation->slopes[i];
        squares->right[i] += weighted * equation->residual;
        for (int j = 0; j <= i; j++)
            squares->normal[i][j] += weighted * equation->slopes[j];
    }
    squares->misfit += weight * equation->residual * equation->residual;
    squares->count++;
}

bool squares_solve(const Squares *squares, Gaussian *correction)
{
    *correction = (Gaussian){.size = squares->size};
    memcpy(correction->covariance, squares->normal, sizeof squares->normal);
    if (squares->count < squares->size || !invert(correction->covariance, squares->size))
        return false;
    for (int i = 0; i < squares->size; i++)
        for (int j = 0; j < squares->size; j++)
            correction->mean[i] += correction->covariance[i][j] * squares->right[j];
    return isfinite(squares_gain(squares, correction));
}

double squares_gain(const Squares *squares, const Gaussian *correction)
{
    double gain = 0;
    for (int i = 0; i < squares->size; i++)
        gain += squares->right[i] * correction->mean[i];
    return gain;
}
