// bench-fusion: the fuser's speed against a plain filter, its errors against their bound, and how
// many of a crowd's tracks are false or broken.
#include "peer.h"
#include "tests/support/fusion/bound.h"

#include <stdio.h>
#include <time.h>

#define RUNS 200    // for the bound
#define CROWDS 20   // runs of each crowd
#define REPEATS 3   // of a timing; the quickest counts
#define SETTLED 3.0 // s before errors are judged

static double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

// Processor seconds to take every bearing and report every track ten times a second.
static double time_fuser(const Play *play)
{
    double start = processor_seconds();
    Fuser *fuser = fuser_create((FuserOptions){0});
    EstimateArray estimates = {0};
    for (int step = 0, next = 0; next < play->bearings.count; step++)
        verdict_step(fuser, play, &next, step * VERDICT_STEP, &estimates);
    ARRAY_FREE(&estimates);
    fuser_destroy(fuser);
    return processor_seconds() - start;
}

static void race(const char *name, Stage stage)
{
    stage.duration = 120;
    Play play = stage_play(stage);
    double own = INFINITY, peer = INFINITY, peer_rms = 0;
    for (int i = 0; i < REPEATS; i++) {
        own = least(own, time_fuser(&play));
        double start = processor_seconds();
        peer_rms = stage.labelled ? peer_follow(&play) : 0;
        peer = least(peer, processor_seconds() - start);
    }
    printf("%-22s %10.0f %7.3f", name, play.bearings.count / own,
           verdict_of(&play, (FuserOptions){0}, SETTLED).rms);
    if (stage.labelled)
        printf(" %10.0f %7.3f %6.2f", play.bearings.count / peer, peer_rms, peer / own);
    putchar('\n');
    play_free(&play);
}

static void print_speeds(void)
{
    printf("%-22s %10s %7s %10s %7s %6s\n", "20 objects, 4 cameras", "bearings/s", "RMS m",
           "peer's", "RMS m", "ratio");
    Stage stage = repertoire_crowd(1);
    race("unlabelled, in clutter", stage);
    stage.labelled = true;
    stage.clutter = 0;
    race("labelled", stage);
    stage.drift = 2;
    race("labelled, drifting", stage);
}

static void print_bounds(void)
{
    printf("\n%-22s %7s %7s %6s %6s %12s\n", "wander m^2/s^3", "RMS m", "bound", "ratio", "NEES",
           "in 95% band");
    for (int power = -2; power <= 1; power++) {
        Efficiency found = bound_efficiency(pow(10, power), RUNS);
        printf("%-22g %7.3f %7.3f %6.2f %6.2f %11.0f%%\n", pow(10, power), found.rms, found.bound,
               found.rms / found.bound, found.nees, 100 * found.consistent);
    }
}

static void print_crowd(const char *name, Stage stage)
{
    Verdict verdict = verdict_over(stage, (FuserOptions){0}, SETTLED, CROWDS);
    printf("%-22s %7d %7d %6d %6d %6.1f%%\n", name, CROWDS * stage.actors, verdict.tracks,
           verdict.false_tracks, verdict.broken,
           100.0 * (verdict.false_tracks + verdict.broken) / (CROWDS * stage.actors));
}

static void print_crowds(void)
{
    printf("\n%-22s %7s %7s %6s %6s %7s\n", "crowd", "objects", "tracks", "false", "broken",
           "both");
    Stage stage = repertoire_crowd(0);
    print_crowd("5 false in a frame", stage);
    stage.clutter = 30;
    print_crowd("30 false in a frame", stage);
    stage = repertoire_crowd(0);
    stage.cameras = 2;
    print_crowd("5 false, 2 cameras", stage);
}

int main(void)
{
    gsl_set_error_handler_off();
    print_speeds();
    print_bounds();
    print_crowds();
    return 0;
}
