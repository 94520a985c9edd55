// The fuser's errors over many runs, against the posterior Cramer-Rao bound.
//
// The bound uses the truth and the stage's own model of motion, and none of the fuser's code.
#pragma once

#include "tests/support/fusion/repertoire.h"
#include "tests/support/fusion/verdict.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_cdf.h>

#define BOUND_TICKS 801   // of a wanderer's stage
#define BOUND_SETTLED 200 // ticks before errors are judged

typedef struct Efficiency {
    double rms, bound; // m
    double nees;       // the mean
    double consistent; // the part of the time for which the runs' mean NEES is in its 95% band
} Efficiency;

// Sums over the runs, at one tick.
typedef struct BoundTick {
    double information[3][3]; // 1/m^2, that its bearings give of the position
    double squared, nees;     // of the fuser's errors
} BoundTick;

static inline void bound_add_run(const Play *play, BoundTick *ticks)
{
    // A bearing measures the two directions across its ray.
    ARRAY_EACH (const Bearing, bearing, &play->bearings) {
        Vec3 origin = play->stage.camera(&play->stage, bearing->sensor, bearing->time);
        Vec3 offset = vec3_sub(play_truth(play, 0, bearing->time), origin),
             unit = vec3_unit(offset);
        double variance =
            vec3_dot(offset, offset) * square(bearing->sigma) + square(bearing->position_sigma);
        double ray[] = {unit.x, unit.y, unit.z};
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                ticks[lround(bearing->time / TICK)].information[i][j] +=
                    ((i == j) - ray[i] * ray[j]) / variance;
    }

    Fuser *fuser = fuser_create((FuserOptions){0});
    EstimateArray estimates = {0};
    for (int tick = BOUND_SETTLED, next = 0; tick < BOUND_TICKS; tick += FRAME_TICKS) {
        verdict_step(fuser, play, &next, tick * TICK, &estimates);
        Vec3 truth = play_truth(play, 0, tick * TICK);
        bool found = estimates.count == 1;
        ticks[tick].squared +=
            found ? square(vec3_distance(estimates.items->position, truth)) : INFINITY;
        ticks[tick].nees += found ? verdict_nees(estimates.items, truth) : INFINITY;
    }
    ARRAY_FREE(&estimates);
    fuser_destroy(fuser);
}

static inline void bound_invert(gsl_matrix *matrix)
{
    gsl_linalg_cholesky_decomp1(matrix);
    gsl_linalg_cholesky_invert(matrix);
}

// One step of the recursion J = (Q + F J^-1 F')^-1 + E[H' R^-1 H], on the inverse of J.
static inline void bound_step(double inverse[6][6], double wander, const BoundTick *tick, int runs)
{
    double step[6][6] = {0}, carried[6][6];
    for (int i = 0; i < 3; i++) {
        step[i][i] = step[i + 3][i + 3] = 1;
        step[i][i + 3] = TICK;
    }
    gsl_matrix_view f = gsl_matrix_view_array(step[0], 6, 6);
    gsl_matrix_view c = gsl_matrix_view_array(carried[0], 6, 6);
    gsl_matrix_view p = gsl_matrix_view_array(inverse[0], 6, 6);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, &f.matrix, &p.matrix, 0, &c.matrix);
    gsl_blas_dgemm(CblasNoTrans, CblasTrans, 1, &c.matrix, &f.matrix, 0, &p.matrix);
    for (int i = 0; i < 3; i++) {
        inverse[i][i] += wander * pow(TICK, 3) / 3;
        inverse[i + 3][i] = inverse[i][i + 3] += wander * TICK * TICK / 2;
        inverse[i + 3][i + 3] += wander * TICK;
    }
    bound_invert(&p.matrix);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse[i][j] += tick->information[i][j] / runs;
    bound_invert(&p.matrix);
}

/// Runs wanderers whose acceleration has white noise of this density.
static inline Efficiency bound_efficiency(double wander, int runs)
{
    gsl_set_error_handler_off();
    BoundTick *ticks = memory_allocate(BOUND_TICKS, sizeof *ticks);
    for (int run = 0; run < runs; run++) {
        Play play = stage_play(repertoire_wanderer(run + 1, wander));
        bound_add_run(&play, ticks);
        play_free(&play);
    }

    double inverse[6][6] = {0};
    for (int i = 0; i < 6; i++)
        inverse[i][i] = square(100);
    double low = gsl_cdf_chisq_Pinv(0.025, 3 * runs), high = gsl_cdf_chisq_Pinv(0.975, 3 * runs);
    Efficiency sum = {0};
    int judged = 0;
    for (int tick = 0; tick < BOUND_TICKS; tick++) {
        bound_step(inverse, wander, &ticks[tick], runs);
        if (tick < BOUND_SETTLED || tick % FRAME_TICKS)
            continue;
        judged++;
        sum.bound += inverse[0][0] + inverse[1][1] + inverse[2][2];
        sum.rms += ticks[tick].squared / runs;
        sum.nees += ticks[tick].nees / runs;
        sum.consistent += ticks[tick].nees > low && ticks[tick].nees < high;
    }
    free(ticks);
    return (Efficiency){sqrt(sum.rms / judged), sqrt(sum.bound / judged), sum.nees / judged,
                        sum.consistent / judged};
}
