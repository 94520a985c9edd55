// Runs the fuser on a play, and judges its tracks against the truth.
#pragma once

#include "tests/support/fusion/stage.h"

#include <gsl/gsl_linalg.h>

#define VERDICT_STEP 0.1 // s
#define ON_TARGET 10.0   // m; a track that is further from every object is of none
#define MOST_JUDGED 512  // tracks, and actors

typedef struct Verdict {
    double rms;       // m
    double nees;      // the mean normalised squared error; 3 if the covariance is true
    double coverage;  // the part of the time for which an object has a track
    int tracks;       // how many there were
    int false_tracks; // were of no object for a tenth of their rows, or doubled another
    int broken;       // objects that changed track, or had none for a tenth of the time
} Verdict;

/// The squared error of an estimate, in units of its covariance.
static inline double verdict_nees(const Estimate *estimate, Vec3 truth)
{
    const double *c = estimate->covariance;
    Vec3 miss = vec3_sub(estimate->position, truth);
    double matrix[] = {c[0], c[1], c[2], c[1], c[3], c[4], c[2], c[4], c[5]};
    double solved[] = {miss.x, miss.y, miss.z};
    gsl_matrix_view factor = gsl_matrix_view_array(matrix, 3, 3);
    gsl_vector_view vector = gsl_vector_view_array(solved, 3);
    if (gsl_linalg_cholesky_decomp1(&factor.matrix) != GSL_SUCCESS)
        return INFINITY;
    gsl_linalg_cholesky_svx(&factor.matrix, &vector.vector);
    return vec3_dot(miss, (Vec3){solved[0], solved[1], solved[2]});
}

/// Gives the fuser the bearings from `*next` up to a time, and gets its tracks.
static inline void verdict_step(Fuser *fuser, const Play *play, int *next, double time,
                                EstimateArray *estimates)
{
    time += 1e-9;
    for (; *next < play->bearings.count && play->bearings.items[*next].time <= time; ++*next)
        fuser_take(fuser, &play->bearings.items[*next]);
    estimates->count = 0;
    fuser_advance(fuser, time, estimates);
}

// The actor that a track is of: the one that it was of before while that is near, or the nearest.
static inline int verdict_actor(const Play *play, const Estimate *estimate, double time, int before)
{
    if (estimate->label)
        return estimate->label - 1;
    int actor = -1;
    double nearest = ON_TARGET;
    for (int i = 0; i < play->stage.actors; i++) {
        double distance = vec3_distance(estimate->position, play_truth(play, i, time));
        if (distance < ON_TARGET && i == before)
            return i;
        if (distance < nearest) {
            nearest = distance;
            actor = i;
        }
    }
    return actor;
}

/// Judges false tracks over the whole play, and everything else from `start` on.
static inline Verdict verdict_of(const Play *play, FuserOptions options, double start)
{
    gsl_set_error_handler_off();
    struct {
        int actor, rows, stray_rows; // `actor` is from 1
    } tracks[MOST_JUDGED] = {0};
    struct {
        int track, step, rows;
        bool changed;
    } actors[MOST_JUDGED] = {0};
    Verdict verdict = {0};
    Fuser *fuser = fuser_create(options);
    EstimateArray estimates = {0};
    int next = 0, rows = 0, first = (int)lround(start / VERDICT_STEP);
    int last = (int)lround(play->stage.duration / VERDICT_STEP);
    for (int step = 1; step <= last; step++) {
        double time = step * VERDICT_STEP;
        verdict_step(fuser, play, &next, time, &estimates);
        ARRAY_EACH (const Estimate, estimate, &estimates) {
            int track = estimate->track % MOST_JUDGED;
            int actor = verdict_actor(play, estimate, time, tracks[track].actor - 1);
            verdict.tracks += tracks[track].rows++ == 0;
            if (actor < 0 || actors[actor].step == step) {
                tracks[track].stray_rows++;
                continue;
            }
            tracks[track].actor = actor + 1;
            actors[actor].step = step;
            if (step < first)
                continue;
            actors[actor].changed |= actors[actor].track && actors[actor].track != track;
            actors[actor].track = track;
            actors[actor].rows++;
            rows++;
            Vec3 truth = play_truth(play, actor, time);
            verdict.rms += square(vec3_distance(estimate->position, truth));
            verdict.nees += verdict_nees(estimate, truth);
        }
    }
    for (int i = 0; i < MOST_JUDGED; i++) {
        verdict.false_tracks += 10 * tracks[i].stray_rows > tracks[i].rows;
        verdict.broken += i < play->stage.actors &&
                          (actors[i].changed || actors[i].rows < 0.9 * (last - first + 1));
    }
    verdict.rms = sqrt(verdict.rms / rows);
    verdict.nees /= rows;
    verdict.coverage = (double)rows / (play->stage.actors * (last - first + 1));
    ARRAY_FREE(&estimates);
    fuser_destroy(fuser);
    return verdict;
}

/// Judges the stage with the seeds from 1 to `runs`. Counts are summed, and the rest are means.
static inline Verdict verdict_over(Stage stage, FuserOptions options, double start, int runs)
{
    Verdict sum = {0};
    for (int run = 1; run <= runs; run++) {
        stage.seed = run;
        Play play = stage_play(stage);
        Verdict one = verdict_of(&play, options, start);
        play_free(&play);
        sum.rms = hypot(sum.rms, one.rms / sqrt(runs));
        sum.nees += one.nees / runs;
        sum.coverage += one.coverage / runs;
        sum.tracks += one.tracks;
        sum.false_tracks += one.false_tracks;
        sum.broken += one.broken;
    }
    return sum;
}
