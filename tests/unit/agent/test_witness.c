// Judging visits from telemetry.
#include "agent/task/witness.h"
#include "tests/support/suite.h"

#include <string.h>

#define SPEED 10.0 // m/s, eastwards along the x axis

// A visit of 4 s from 8.05 s, to a target of radius 25 m at x = 100.
typedef struct Scene {
    Target target;
    Errand errand;
    Visit visit;
    Witness witness;
} Scene;

static Scene scene_make(void)
{
    return (Scene){.target = {.position = {100, 0, 0}, .radius = 25, .dwell = 4},
                   .visit = {.time = 8.05, .quality = 1, .pass = {8.05, 15}}};
}

// Flies through some ticks, `aside` of the axis. Returns the time of a finding, or NAN.
static double fly(Scene *scene, int first, int last, double aside, Finding *finding)
{
    Briefing briefing = {.world = world_empty(), .targets = {&scene->target, 1, 1}};
    Task task = {.errands = {&scene->errand, 1, 1}};
    Plan plan = {.visits = {&scene->visit, 1, 1}};
    FindingArray findings = {0};
    double time = NAN;
    for (int tick = first; tick <= last && findings.count == 0; tick++) {
        Telemetry telemetry = {.time = tick * TICK, .aloft = true, .velocity = {SPEED, 0, 0}};
        witness_observe(&scene->witness, &telemetry, (Vec3){SPEED * telemetry.time, aside, 50});
        witness_judge(&scene->witness, &briefing, &task, &plan, telemetry.time, &findings);
        if (findings.count > 0) {
            *finding = findings.items[0];
            time = telemetry.time;
        }
    }
    ARRAY_FREE(&findings);
    return time;
}

START_TEST(a_visit_is_reported_with_its_start_once_its_dwell_is_over)
{
    Scene scene = scene_make();
    Finding finding = {0};
    ck_assert_double_eq_tol(fly(&scene, 0, 200, 0, &finding), 12.1, 1e-9);
    ck_assert_ptr_null(finding.fault);
    ck_assert_double_eq(finding.visit.time, 8.05);
    ck_assert_double_eq(finding.visit.quality, 1);
    witness_free(&scene.witness);
}

START_TEST(one_bad_moment_in_the_dwell_fails_the_visit_at_once)
{
    Scene scene = scene_make();
    Finding finding = {0};
    ck_assert_double_nan(fly(&scene, 0, 99, 0, &finding));
    ck_assert_double_eq_tol(fly(&scene, 100, 100, 26, &finding), 10, 1e-9);
    ck_assert_ptr_nonnull(strstr(finding.fault, "at 10.0 s"));
    free(finding.fault);
    witness_free(&scene.witness);
}

START_TEST(a_strip_is_done_when_its_pass_has_been_flown)
{
    Scene scene = scene_make();
    scene.target.strip.present = true;
    Finding finding = {0};
    ck_assert_double_eq_tol(fly(&scene, 0, 200, 0, &finding), 15, 1e-9);
    ck_assert_ptr_null(finding.fault);
    witness_free(&scene.witness);
}

START_TEST(a_plan_that_breaks_a_visit_off_does_not_get_it)
{
    Scene scene = scene_make();
    Finding finding = {0};
    fly(&scene, 0, 99, 0, &finding);
    witness_switch(&scene.witness, &(Plan){0});
    ck_assert_double_nan(fly(&scene, 100, 200, 0, &finding));
    witness_free(&scene.witness);
}

SUITE("witness", a_visit_is_reported_with_its_start_once_its_dwell_is_over,
      one_bad_moment_in_the_dwell_fails_the_visit_at_once,
      a_strip_is_done_when_its_pass_has_been_flown, a_plan_that_breaks_a_visit_off_does_not_get_it)
