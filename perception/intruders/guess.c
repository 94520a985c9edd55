#include "perception/intruders/guess.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <string.h>

#define SWEEP_ERROR 0.02 // of a bearing's sweep: the mean of a curved path lies off it
#define SHAPE_ERROR 0.02 // of a bearing's size: an outline changes with its aspect
#define LEAST_SIGMA 2e-4 // rad; no course is flown exactly
#define RANGE_SLACK 0.08 // one sigma of the log of a distance beyond a camera's range
#define MOST_STEPS 20    // of Gauss-Newton, with those that are halved
#define CONVERGED 0.05   // a gain in chi-square that is not worth a step

/// One measured number, linearised.
typedef struct Row {
    double slopes[UNKNOWN_COUNT];
    double residual; // measured less predicted
} Row;

/// The normal equations.
typedef struct Normal {
    double matrix[UNKNOWN_COUNT][UNKNOWN_COUNT]; // the lower triangle
    double right[UNKNOWN_COUNT];
    double misfit, cost; // as in a guess
} Normal;

IntruderCourse guess_course(const double *unknowns)
{
    const double *position = unknowns + UNKNOWN_POSITION, *velocity = unknowns + UNKNOWN_VELOCITY;
    return (IntruderCourse){.position = {position[0], position[1], position[2]},
                            .velocity = {velocity[0], velocity[1], velocity[2]},
                            .turn = unknowns[UNKNOWN_TURN]};
}

static void put_vector(double *values, Vec3 vector)
{
    values[0] = vector.x;
    values[1] = vector.y;
    values[2] = vector.z;
}

// To the second order in the angle turned, which is enough to steer a fit.
void guess_slopes(const IntruderCourse *course, double ahead, Vec3 axis, double *slopes)
{
    double turned = course->turn * ahead;
    Vec2 level = vec3_xy(axis), velocity = vec3_xy(course->velocity);
    Vec2 back =
        vec2_add_scaled(vec2_scale(level, 1 - square(turned) / 6), -turned / 2, vec2_left(level));
    Vec2 bend = vec2_add_scaled(vec2_scale(vec2_left(velocity), 0.5), -turned / 3, velocity);
    put_vector(slopes + UNKNOWN_POSITION, axis);
    put_vector(slopes + UNKNOWN_VELOCITY, vec3_scale(vec3_at(back, axis.z), ahead));
    slopes[UNKNOWN_TURN] = square(ahead) * vec2_dot(level, bend);
    slopes[UNKNOWN_SIZE] = 0;
}

Guess guess_start(const Evidence *evidence, double range)
{
    const Blip *first = &evidence->bearings.items[0].blip, *last = evidence_anchor(evidence);
    Vec3 from = vec3_add_scaled(first->origin, range, first->direction);
    Vec3 to = vec3_add_scaled(last->origin, range, last->direction);
    Vec3 velocity =
        vec3_scale(vec3_sub(to, from), 1 / greatest(last->time - first->time, EVIDENCE_MOMENT));
    Guess guess = {0};
    put_vector(guess.mean + UNKNOWN_POSITION,
               vec3_add_scaled(to, evidence->time - last->time, velocity));
    put_vector(guess.mean + UNKNOWN_VELOCITY, velocity);
    guess.mean[UNKNOWN_SIZE] = log(range * greatest(last->size, LEAST_SIGMA));
    return guess;
}

static void add_row(Normal *normal, const Row *row, double variance)
{
    double weight = 1 / variance;
    for (int i = 0; i < UNKNOWN_COUNT; i++) {
        double weighted = weight * row->slopes[i];
        normal->right[i] += weighted * row->residual;
        for (int j = 0; j <= i; j++)
            normal->matrix[i][j] += weighted * row->slopes[j];
    }
    normal->cost += weight * square(row->residual);
}

// Adds what is new in an angle: the row less the part of `previous` that its error repeats.
static void add_angle(Normal *normal, Row row, Row *previous, double memory, double variance)
{
    Row fresh = row;
    for (int i = 0; i < UNKNOWN_COUNT; i++)
        fresh.slopes[i] -= memory * previous->slopes[i];
    fresh.residual -= memory * previous->residual;
    add_row(normal, &fresh, variance);
    *previous = row;
}

// The row that compares the log of the distance from a blip's origin with that of `range`.
static Row range_row(const IntruderCourse *course, double time, const Blip *blip, double range)
{
    double ahead = blip->time - time;
    Vec3 offset = vec3_sub(intruder_course_after(course, ahead).position, blip->origin);
    double distance = vec3_length(offset);
    Row row = {.residual = log(range / distance)};
    guess_slopes(course, ahead, vec3_scale(offset, 1 / square(distance)), row.slopes);
    return row;
}

// Adds a bearing's two angles and its size. Fails if the course is behind the camera.
static bool add_bearing(Normal *normal, const Bearing *bearing, const double *unknowns, double time,
                        Row previous[2])
{
    const Blip *blip = &bearing->blip;
    const Eye *eye = &bearing->eye;
    IntruderCourse course = guess_course(unknowns);
    double ahead = blip->time - time;
    Vec3 offset = vec3_sub(intruder_course_after(&course, ahead).position, blip->origin);
    double depth = vec3_dot(offset, blip->direction);
    if (!(depth > 0))
        return false;

    double pixel = square(eye->pixel_sigma) / bearing->count + square(LEAST_SIGMA);
    double pose = square(eye->attitude_sigma) + square(eye->position_sigma / depth);
    double variance = pose * bearing->share * (1 - square(bearing->memory)) + pixel / 2 +
                      square(SWEEP_ERROR * bearing->sweep);
    for (int i = 0; i < 2; i++) {
        Vec3 axis = i == 0 ? bearing->across.right : bearing->across.up;
        Row row = {.residual = -vec3_dot(offset, axis) / depth};
        axis = vec3_add_scaled(axis, row.residual, blip->direction);
        guess_slopes(&course, ahead, vec3_scale(axis, 1 / depth), row.slopes);
        add_angle(normal, row, &previous[i], bearing->memory, variance);
    }

    double size = exp(unknowns[UNKNOWN_SIZE]) / depth;
    Row row = {.residual = blip->size - size};
    guess_slopes(&course, ahead, vec3_scale(blip->direction, -size / depth), row.slopes);
    row.slopes[UNKNOWN_SIZE] = size;
    add_row(normal, &row, pixel + square(SHAPE_ERROR * blip->size));
    return true;
}

// Adds how far the course strays beyond a camera's range, at the worst.
static void add_reach(Normal *normal, const Evidence *evidence, const double *unknowns)
{
    IntruderCourse course = guess_course(unknowns);
    Row worst = {0};
    ARRAY_EACH (const Bearing, bearing, &evidence->bearings) {
        if (!bearing->outermost)
            continue;
        Row row = range_row(&course, evidence->time, &bearing->blip, bearing->eye.range);
        worst = row.residual < worst.residual ? row : worst;
    }
    add_row(normal, &worst, square(RANGE_SLACK));
}

static void add_assumption(Normal *normal, const Evidence *evidence, const Assumption *assumption,
                           const double *unknowns)
{
    IntruderCourse course = guess_course(unknowns);
    Row row = range_row(&course, evidence->time, evidence_anchor(evidence), assumption->range);
    add_row(normal, &row, square(assumption->range_sigma));

    const double sigmas[UNKNOWN_COUNT] = {INFINITY,
                                          INFINITY,
                                          assumption->height_sigma,
                                          assumption->speed_sigma,
                                          assumption->speed_sigma,
                                          assumption->climb_sigma,
                                          assumption->turn_sigma,
                                          assumption->size_sigma};
    for (int i = 0; i < UNKNOWN_COUNT; i++) {
        row = (Row){.residual = (i == UNKNOWN_SIZE ? log(assumption->size) : 0) - unknowns[i]};
        row.slopes[i] = 1;
        add_row(normal, &row, square(sigmas[i]));
    }
}

static bool linearise(const Evidence *evidence, const Assumption *assumption,
                      const double *unknowns, Normal *normal)
{
    *normal = (Normal){0};
    Row previous[2] = {0};
    ARRAY_EACH (const Bearing, bearing, &evidence->bearings)
        if (!add_bearing(normal, bearing, unknowns, evidence->time, previous))
            return false;
    add_reach(normal, evidence, unknowns);
    normal->misfit = normal->cost;
    add_assumption(normal, evidence, assumption, unknowns);
    return isfinite(normal->cost);
}

// Finds the step, and leaves the Cholesky factor of the normal matrix in `factor`.
static bool solve(const Normal *normal, gsl_matrix *factor, double *step)
{
    memcpy(factor->data, normal->matrix, sizeof normal->matrix);
    memcpy(step, normal->right, sizeof normal->right);
    gsl_vector_view vector = gsl_vector_view_array(step, UNKNOWN_COUNT);
    return gsl_linalg_cholesky_decomp1(factor) == GSL_SUCCESS &&
           gsl_linalg_cholesky_svx(factor, &vector.vector) == GSL_SUCCESS;
}

bool guess_fit(const Evidence *evidence, const Assumption *assumption, Guess *guess)
{
    gsl_matrix_view factor =
        gsl_matrix_view_array((double *)guess->covariance, UNKNOWN_COUNT, UNKNOWN_COUNT);
    Normal normal;
    double step[UNKNOWN_COUNT], stride = 1;
    if (!linearise(evidence, assumption, guess->mean, &normal) ||
        !solve(&normal, &factor.matrix, step))
        return false;

    // Gauss-Newton, halving a step that makes things worse.
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        double trial[UNKNOWN_COUNT], gain = 0;
        for (int i = 0; i < UNKNOWN_COUNT; i++) {
            trial[i] = guess->mean[i] + stride * step[i];
            gain += stride * step[i] * normal.right[i];
        }
        if (gain < CONVERGED)
            break;
        Normal next;
        if (!linearise(evidence, assumption, trial, &next) || next.cost >= normal.cost) {
            stride /= 2;
            continue;
        }
        normal = next;
        stride = 1;
        memcpy(guess->mean, trial, sizeof trial);
        if (!solve(&normal, &factor.matrix, step))
            return false;
    }
    guess->misfit = normal.misfit;
    guess->cost = normal.cost;
    return gsl_linalg_cholesky_invert(&factor.matrix) == GSL_SUCCESS;
}
