#include "perception/fusion/filter/belief.h"

#include "core/base/angle.h"

#include <string.h>

#define HUBER 12.0       // a greater surprise, which one honest bearing in 400 has, counts for less
#define LEAST_RANGE 0.01 // m
#define LOOSE_RANGE 0.02 // of the range: a smaller sigma needs no care over the scale

void belief_copy(Belief *copy, const Belief *belief, int size)
{
    copy->size = size;
    memcpy(copy->mean, belief->mean, sizeof copy->mean);
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j += 2)
            memcpy(&copy->covariance[i][j], &belief->covariance[i][j], 2 * sizeof(double));
}

// row = keep row + s a + t b, two at a time so that the compiler uses vector instructions.
static inline void combine(double *restrict row, double keep, double s, const double *restrict a,
                           double t, const double *restrict b, int size)
{
    for (int j = 0; j < size; j += 2) {
        row[j] = keep * row[j] + (s * a[j] + t * b[j]);
        row[j + 1] = keep * row[j + 1] + (s * a[j + 1] + t * b[j + 1]);
    }
}

void belief_blend(Belief *belief, const Belief *other, double share)
{
    double gap[MOST_STATES] = {0};
    for (int i = 0; i < belief->size; i++) {
        gap[i] = other->mean[i] - belief->mean[i];
        belief->mean[i] += share * gap[i];
    }
    for (int i = 0; i < belief->size; i++)
        combine(belief->covariance[i], 1 - share, share, other->covariance[i],
                share * (1 - share) * gap[i], gap, belief->size);
}

void belief_fade(Belief *belief, int first, double kept)
{
    if (first == belief->size)
        belief->size += 2;
    for (int i = first; i < first + 2; i++) {
        double *row = belief->covariance[i], own = row[i];
        for (int j = 0; j < belief->size; j++)
            belief->covariance[j][i] = row[j] = kept > 0 ? kept * row[j] : 0;
        row[i] = kept > 0 ? 1 + kept * kept * (own - 1) : 1;
        belief->mean[i] = kept > 0 ? kept * belief->mean[i] : 0;
    }
}

// The product of the position part of a row of the covariance with a vector.
static double position_dot(const double *row, Vec3 vector)
{
    return row[0] * vector.x + row[1] * vector.y + row[2] * vector.z;
}

// The covariance of the position with its own part along a vector.
static Vec3 position_times(const Belief *belief, Vec3 vector)
{
    return (Vec3){position_dot(belief->covariance[0], vector),
                  position_dot(belief->covariance[1], vector),
                  position_dot(belief->covariance[2], vector)};
}

// Adds to an innovation what the drift states expect, and their uncertainty.
static void allow_for_drift(const Belief *belief, int drift, Innovation *innovation)
{
    const double *first = belief->covariance[drift], *second = belief->covariance[drift + 1];
    const Vec3 *axes = innovation->axes;
    double slope = innovation->drift_slope;
    innovation->residual[0] -= slope * belief->mean[drift];
    innovation->residual[1] -= slope * belief->mean[drift + 1];
    innovation->spread[0] += slope * (2 * position_dot(first, axes[0]) + slope * first[drift]);
    innovation->spread[1] += slope * (position_dot(first, axes[1]) + position_dot(second, axes[0]) +
                                      slope * first[drift + 1]);
    innovation->spread[2] +=
        slope * (2 * position_dot(second, axes[1]) + slope * second[drift + 1]);
}

// Student's density in two dimensions with 14 degrees of freedom, for a unit covariance. Real
// errors have heavier tails than a Gaussian's.
static double student_density(double surprise)
{
    return 14.0 / 12 / (2 * PI * square(square(square(1 + surprise / 12))));
}

Innovation belief_compare(const Belief *belief, const Observation *observation)
{
    const Bearing *bearing = observation->bearing;
    Vec3 offset = vec3_sub(belief_vector(belief, STATE_POSITION), bearing->origin);
    Innovation innovation = {.range = vec3_length(offset), .surprise = INFINITY};
    double range = innovation.range, ahead = vec3_dot(offset, bearing->direction);
    if (!(ahead > LEAST_RANGE))
        return innovation;

    // Work across the expected ray, in metres at the expected range.
    innovation.along = vec3_scale(offset, 1 / range);
    Vec3 *axes = innovation.axes;
    bearing_axes(innovation.along, observation->across, axes);
    double variance = bearing_variance(bearing, range);
    double white = observation->white * variance + observation->confusion * range * range;
    double *residual = innovation.residual, *spread = innovation.spread;
    for (int k = 0; k < 2; k++)
        residual[k] = range * vec3_dot(axes[k], bearing->direction);
    Vec3 shared = position_times(belief, axes[0]);
    spread[0] = vec3_dot(shared, axes[0]) + white;
    spread[1] = vec3_dot(shared, axes[1]);
    spread[2] = vec3_dot(position_times(belief, axes[1]), axes[1]) + white;
    if (observation->drift) {
        innovation.drift_slope = sqrt(observation->drifting * variance);
        allow_for_drift(belief, observation->drift, &innovation);
    }

    double determinant = spread[0] * spread[2] - square(spread[1]);
    if (!(determinant > 0 && spread[0] > 0))
        return innovation;
    innovation.surprise = (spread[2] * square(residual[0]) + spread[0] * square(residual[1]) -
                           2 * spread[1] * residual[0] * residual[1]) /
                          determinant;
    innovation.density = student_density(innovation.surprise) * range * range / sqrt(determinant);
    return innovation;
}

// A bearing says nothing of the scale of the motion about its sensor. The covariance is long in
// that direction, which moves with the mean: unless it is turned to follow, the next bearing seems
// to measure the range, and a lone camera grows sure of a wrong one.
static void keep_scale_unknown(Belief *belief, const Innovation *innovation, double *moved)
{
    Vec3 scale = vec3_scale(innovation->along, 1 / innovation->range);
    double variance = vec3_dot(position_times(belief, scale), scale);
    if (variance < square(LOOSE_RANGE))
        return;

    // Moving along that direction does not turn it.
    double stretch = position_dot(moved, scale), shared[MOST_STATES] = {0};
    Vec3 along = vec3_scale(innovation->along, stretch * innovation->range);
    moved[0] -= along.x;
    moved[1] -= along.y;
    moved[2] -= along.z;
    for (int i = STATE_VELOCITY; i < belief->size; i++)
        moved[i] = i < MOTION_STATES ? moved[i] - stretch * belief->mean[i] : 0;

    for (int i = 0; i < belief->size; i++)
        shared[i] = position_dot(belief->covariance[i], scale) + variance / 2 * moved[i];
    for (int i = 0; i < belief->size; i++)
        combine(belief->covariance[i], 1, moved[i], shared, shared[i], moved, belief->size);
}

void belief_update(Belief *belief, const Observation *observation, const Innovation *innovation)
{
    if (!isfinite(innovation->surprise))
        return;

    // Whiten the two residuals by the Cholesky factor of their covariance.
    const double *spread = innovation->spread;
    double trust = innovation->surprise > HUBER ? HUBER / innovation->surprise : 1;
    double lean = spread[1] / spread[0];
    double first_weight = sqrt(trust / spread[0]);
    double second_weight = sqrt(trust / (spread[2] - lean * spread[1]));
    double first_residual = first_weight * innovation->residual[0];
    double second_residual =
        second_weight * (innovation->residual[1] - lean * innovation->residual[0]);

    // The covariance of each state with each of them is also its gain.
    double first[MOST_STATES] = {0}, second[MOST_STATES] = {0}, moved[MOST_STATES] = {0};
    int size = belief->size, drift = observation->drift;
    for (int i = 0; i < size; i++) {
        const double *row = belief->covariance[i];
        double a = position_dot(row, innovation->axes[0]) + innovation->drift_slope * row[drift];
        double b =
            position_dot(row, innovation->axes[1]) + innovation->drift_slope * row[drift + 1];
        first[i] = first_weight * a;
        second[i] = second_weight * (b - lean * a);
        moved[i] = first[i] * first_residual + second[i] * second_residual;
        belief->mean[i] += moved[i];
    }
    for (int i = 0; i < size; i++)
        combine(belief->covariance[i], 1, -first[i], first, -second[i], second, size);
    keep_scale_unknown(belief, innovation, moved);
}
