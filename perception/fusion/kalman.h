// A Kalman filter over a few unknowns. It takes one number at a time, so it inverts nothing.
#pragma once

#define MOST_UNKNOWNS 5

/// An estimate with its errors.
typedef struct Gaussian {
    int size; // how many unknowns there are
    double mean[MOST_UNKNOWNS];
    double covariance[MOST_UNKNOWNS][MOST_UNKNOWNS];
} Gaussian;

/// One measured number, linearised about some values of the unknowns.
typedef struct Equation {
    double slopes[MOST_UNKNOWNS]; // of the predicted number, by each unknown
    double residual;              // measured less predicted
    double variance;              // of the measurement; positive
} Equation;

/// The Jacobian of one step of a model.
typedef struct Transition {
    double slopes[MOST_UNKNOWNS][MOST_UNKNOWNS]; // of each new unknown, by each old one
    double noise[MOST_UNKNOWNS];                 // the variance that the step adds to each
} Transition;

/// The variance of a weighted sum of the unknowns.
double kalman_variance(const Gaussian *gaussian, const double *weights);

/// Carries the covariance through a step. The caller moves the mean.
void kalman_predict(Gaussian *gaussian, const Transition *transition);

/// Takes in an equation that was linearised at `about`, which may be the mean itself. Returns the
/// surprise: the innovation squared over its variance, a chi-square with one degree of freedom.
double kalman_update(Gaussian *gaussian, const Equation *equation, const double *about);
