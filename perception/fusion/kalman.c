#include "perception/fusion/kalman.h"

// The covariance of each unknown with a weighted sum of them. Returns the sum's variance.
static double project(const Gaussian *gaussian, const double *weights, double *shared)
{
    double variance = 0;
    for (int i = 0; i < gaussian->size; i++) {
        shared[i] = 0;
        for (int j = 0; j < gaussian->size; j++)
            shared[i] += gaussian->covariance[i][j] * weights[j];
        variance += weights[i] * shared[i];
    }
    return variance;
}

double kalman_variance(const Gaussian *gaussian, const double *weights)
{
    double shared[MOST_UNKNOWNS];
    return project(gaussian, weights, shared);
}

void kalman_predict(Gaussian *gaussian, const Transition *transition)
{
    int size = gaussian->size;
    double shared[MOST_UNKNOWNS][MOST_UNKNOWNS] = {0};
    for (int i = 0; i < size; i++)
        project(gaussian, transition->slopes[i], shared[i]);
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++) {
            double sum = i == j ? transition->noise[i] : 0;
            for (int k = 0; k < size; k++)
                sum += shared[i][k] * transition->slopes[j][k];
            gaussian->covariance[i][j] = gaussian->covariance[j][i] = sum;
        }
}

double kalman_update(Gaussian *gaussian, const Equation *equation, const double *about)
{
    double shared[MOST_UNKNOWNS] = {0};
    double weight = 1 / (project(gaussian, equation->slopes, shared) + equation->variance);
    double innovation = equation->residual;
    for (int i = 0; i < gaussian->size; i++)
        innovation -= equation->slopes[i] * (gaussian->mean[i] - about[i]);

    for (int i = 0; i < gaussian->size; i++) {
        gaussian->mean[i] += shared[i] * innovation * weight;
        for (int j = 0; j < gaussian->size; j++)
            gaussian->covariance[i][j] -= shared[i] * shared[j] * weight;
    }
    return innovation * innovation * weight;
}
