#include "perception/fusion/association/forecast.h"

#include "perception/fusion/squares.h"

#define SUPPOSED_RANGE 0.5 // of the range: its sigma, if the object may be moving along
#define MOVING_RANGE 0.04  // s/m: that sigma for each m/s of an object that may be turning
#define LASTING 0.7        // the part of a drifting error's variance that may never average out

// The row and column of each entry of an estimate's covariance.
static const int ROWS[] = {0, 0, 0, 1, 1, 2}, COLUMNS[] = {0, 1, 2, 1, 2, 2};

// A lone sensor's range rests on the object's being still, or on its going straight.
static void doubt_range(const Contact *contact, Estimate *estimate)
{
    double share = contact->ranging == RANGING_STILL
                       ? SUPPOSED_RANGE
                       : least(vec3_length(estimate->velocity) * MOVING_RANGE, SUPPOSED_RANGE);
    Vec3 ray = vec3_sub(estimate->position, history_newest(&contact->history)->origin);
    double doubt[] = {ray.x, ray.y, ray.z};
    for (int k = 0; k < COUNT_OF(ROWS); k++)
        estimate->covariance[k] += square(share) * doubt[ROWS[k]] * doubt[COLUMNS[k]];
}

// The filter expects a drifting error to average out in a few seconds, but it may last for ever, as
// one of calibration does. So the covariance is kept near what those errors give at one instant.
static void doubt_averaging(const Contact *contact, const Surface *surface, Estimate *estimate)
{
    Squares squares = {.size = 3};
    for (int i = 0; i < contact->aspect_count; i++) {
        const Aspect *aspect = &contact->aspects[i];
        if (aspect->drifting == 0 || contact->seen - aspect->last.time > STALE_ASPECT)
            continue;
        double range = vec3_distance(estimate->position, aspect->last.origin);
        double variance = aspect->drifting * bearing_variance(&aspect->last, range);
        Vec3 axes[2];
        bearing_axes(aspect->last.direction, (Vec3){0}, axes);
        for (int k = 0; k < 2; k++)
            squares_add(&squares,
                        &(Equation){{axes[k].x, axes[k].y, axes[k].z}, .variance = variance});
    }
    if (surface->present)
        squares_add(&squares, &(Equation){{0, 0, 1}, .variance = surface_variance(surface)});
    Gaussian instant;
    if (!squares_solve(&squares, &instant))
        return;

    // The mean ratio of the two covariances is a third of the trace of one over the other.
    double ratio = 0;
    for (int k = 0; k < COUNT_OF(ROWS); k++)
        ratio += (ROWS[k] == COLUMNS[k] ? 1 : 2) * estimate->covariance[k] *
                 squares.normal[COLUMNS[k]][ROWS[k]] / 3;
    for (int k = 0; k < COUNT_OF(ROWS) && ratio < LASTING; k++)
        estimate->covariance[k] += (LASTING - ratio) * instant.covariance[ROWS[k]][COLUMNS[k]];
}

Estimate contact_estimate(const Contact *contact, const Setting *setting, double time)
{
    // Predict a copy, so that asking changes nothing.
    Imm ahead;
    const Imm *imm = &contact->imm;
    if (time > imm->time) {
        imm_copy(&ahead, imm, MOTION_STATES);
        imm_predict(&ahead, &setting->surface, time);
        imm = &ahead;
    }
    Estimate estimate = {.track = contact->number,
                         .label = contact->history.label,
                         .position = imm_vector(imm, STATE_POSITION),
                         .velocity = imm_vector(imm, STATE_VELOCITY),
                         .seen = contact->seen};
    imm_covariance(imm, estimate.covariance);
    if (contact->ranging != RANGING_CROSSED)
        doubt_range(contact, &estimate);
    if (!setting->drift_known)
        doubt_averaging(contact, &setting->surface, &estimate);
    return estimate;
}

double estimate_variance(const Estimate *estimate)
{
    return estimate->covariance[0] + estimate->covariance[3] + estimate->covariance[5];
}

double estimate_gap(const Estimate *a, const Estimate *b)
{
    double c[6];
    for (int k = 0; k < 6; k++)
        c[k] = a->covariance[k] + b->covariance[k];

    // Cramer's rule.
    Vec3 x = {c[0], c[1], c[2]}, y = {c[1], c[3], c[4]}, z = {c[2], c[4], c[5]};
    Vec3 gap = vec3_sub(a->position, b->position), yz = vec3_cross(y, z);
    Vec3 solved = {vec3_dot(gap, yz), vec3_dot(gap, vec3_cross(z, x)),
                   vec3_dot(gap, vec3_cross(x, y))};
    return vec3_dot(gap, solved) / vec3_dot(x, yz);
}
