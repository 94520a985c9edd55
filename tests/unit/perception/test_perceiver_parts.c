// The estimators against closed forms, and what the perceiver does and does not report.
#include "perception/fusion/squares.h"
#include "scripted.h"
#include "tests/support/suite.h"

#include <string.h>

START_TEST(least_squares_and_the_filter_give_the_textbook_line)
{
    // Through (0, 1), (1, 3) and (2, 2) with a variance of 4: y = 1.5 + 0.5 x.
    const double heights[] = {1, 3, 2}, zero[MOST_UNKNOWNS] = {0};
    Squares squares = {.size = 2};
    Gaussian found[] = {{0}, {.size = 2, .covariance = {{1e9, 0}, {0, 1e9}}}};
    for (int x = 0; x < COUNT_OF(heights); x++) {
        Equation equation = {{1, x}, heights[x], 4};
        squares_add(&squares, &equation);
        kalman_update(&found[1], &equation, zero);
    }
    ck_assert(squares_solve(&squares, &found[0]));
    ck_assert_double_eq_tol(squares.misfit - squares_gain(&squares, &found[0]), 1.5 / 4, 1e-9);
    for (int i = 0; i < COUNT_OF(found); i++) {
        const double got[] = {found[i].mean[0], found[i].mean[1], found[i].covariance[0][0],
                              found[i].covariance[0][1], found[i].covariance[1][1]};
        const double expected[] = {1.5, 0.5, 10.0 / 3, -2, 2};
        for (int k = 0; k < COUNT_OF(got); k++)
            ck_assert_double_eq_tol(got[k], expected[k], 1e-5);
    }
}
END_TEST

START_TEST(equations_that_repeat_themselves_have_no_solution)
{
    Squares squares = {.size = 2};
    for (int i = 1; i <= 3; i++)
        squares_add(&squares, &(Equation){{0.1 * i, 0.3 * i}, 1, 1});
    Gaussian found;
    ck_assert(!squares_solve(&squares, &found));
}
END_TEST

START_TEST(a_step_carries_the_covariance)
{
    // Position and speed, over two seconds.
    Gaussian gaussian = {.size = 2, .covariance = {{1, 0}, {0, 9}}};
    kalman_predict(&gaussian, &(Transition){.slopes = {{1, 2}, {0, 1}}, .noise = {0, 5}});
    ck_assert_double_eq(gaussian.covariance[0][0], 37);
    ck_assert_double_eq(gaussian.covariance[0][1], 18);
    ck_assert_double_eq(gaussian.covariance[1][1], 14);
}
END_TEST

START_TEST(malformed_input_is_refused)
{
    Script script = script_make(0);
    Perceiver *perceiver = perceiver_create(0, &(CameraArray){&script.camera, 1, 1}, &script.world);
    Error error;
    Glimpse glimpse;
    CameraArray cameras = {&script.camera, 1, 1};
    ck_assert(
        !glimpse_of_frame(&(Frame){.camera = 1}, 0, &cameras, &(Conditions){0}, &glimpse, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "camera 1"));
    const Frame frames[] = {{.count = FRAME_CAPACITY + 1},
                            {.attitude = {.roll = INFINITY}},
                            {.count = 1, .detections = {{.pixels = {{NAN, 0}}}}}};
    for (int i = 0; i < COUNT_OF(frames); i++)
        ck_assert(!glimpse_of_frame(&frames[i], 0, &cameras, &(Conditions){0}, &glimpse, &error));

    Sighting good = {.vehicle = 1, .rays = {{1, 0, 0}, {1, 0, 0}, {1, 0, 0}, {1, 0, 0}}};
    Sighting bad[] = {good, good, good};
    bad[0].rays[SIDE_TOP].x = NAN;
    bad[1].drift = -1;
    bad[2].origin.z = INFINITY;
    ck_assert(perceiver_hear(perceiver, &good, &error));
    for (int i = 0; i < COUNT_OF(bad); i++)
        ck_assert(!perceiver_hear(perceiver, &bad[i], &error));
    perceiver_destroy(perceiver);
    script_free(&script);
}
END_TEST

START_TEST(a_confirmed_track_is_reported_for_good)
{
    // The mast is behind the vehicle from 20 s on.
    Script script = script_make(200);
    script_pilot(&script, 0, 0, 0, 20);
    script_mast(&script, 400, 100, 20);
    RecordArray records = script_fly(&script, 1);
    int late = 0;
    ARRAY_EACH (const Record, record, &records)
        late += record->report.time > 100.05;
    ck_assert_int_eq(late, 50);
    assert_near(ARRAY_LAST(&records).report.position, ((Vec3){400, 100, 90}), 3);
    ARRAY_FREE(&records);
    script_free(&script);
}
END_TEST

START_TEST(clutter_is_never_confirmed)
{
    const double clutters[] = {0.5, 10}, durations[] = {700, 60};
    for (int i = 0; i < COUNT_OF(clutters); i++) {
        Script script = script_make(durations[i]);
        script.truth.clutter = clutters[i];
        for (int k = 0; k < 5; k++)
            script_pilot(&script, 0, 150 * k, 0, 6 * k)->turns[0] = (ScriptTurn){30, 300, 0.4};
        RecordArray records = script_fly(&script, 1);
        ck_assert_int_eq(records.count, 0);
        ARRAY_FREE(&records);
        script_free(&script);
    }
}
END_TEST

// The least that any of the first vehicle's last reports leaves a point outside.
static double outside_last_reports(const RecordArray *records, Vec2 point)
{
    double outside = INFINITY;
    ARRAY_EACH (const Record, record, records) {
        const TrackReport *report = &record->report;
        if (report->vehicle == 0 && report->time > ARRAY_LAST(records).report.time - 1.95)
            outside = least(outside, convex_distance(&report->footprint.outline, point));
    }
    return outside;
}

START_TEST(a_box_grows_as_new_sides_appear)
{
    // The first vehicle sees it end on. The second comes later, from the side.
    for (int seed = 1; seed <= 20; seed++) {
        Script script = script_make(50);
        script_pilot(&script, 0, 0, 0, 20)->turns[0] = (ScriptTurn){25, 28, 0.5};
        script_pilot(&script, 700, -1150, PI / 2, 20);
        script_box(&script, (Vec2){700, 0}, 40 + 4 * seed, 40, 0.02 * seed);
        RecordArray records = script_fly(&script, seed);
        ck_assert_int_gt(records.count, 0);
        ARRAY_EACH (const Vec2, corner, &script.truth.hidden.items[0].footprint)
            ck_assert_double_le(outside_last_reports(&records, *corner), 0);
        ARRAY_FREE(&records);
        script_free(&script);
    }
}
END_TEST

START_TEST(any_camera_on_any_path_gives_finite_reports)
{
    int reports = 0;
    for (int seed = 1; seed <= 60; seed++) {
        Random *random = random_create(seed, "oddities", 0);
        double values[12];
        for (int i = 0; i < COUNT_OF(values); i++)
            values[i] = random_uniform(random, -1, 1);
        random_destroy(random);

        Script script = script_make(40);
        script.world = world_empty();
        script.camera.tilt = seed % 4 ? 0.5 * values[0] : PI / 2;
        script.camera.pan = 2 * values[1];
        script.camera.fov = radians(90 + 85 * values[2]);
        script.camera.range = 1000 + 950 * values[3];
        script_pilot(&script, 0, 0, 0, 20)->turns[0] = (ScriptTurn){10, 30, 0.5 * values[4]};
        script_pilot(&script, 0, 100, values[5], 15 + 15 * values[6]);
        script_mast(&script, 300, 200 * values[7], 51 + 50 * values[8]);
        script_box(&script, (Vec2){500, 200 * values[9]}, 510 + 500 * values[10], 5,
                   3 * values[11]);
        RecordArray records = script_fly(&script, seed);
        ARRAY_EACH (const Record, record, &records) {
            const TrackReport *report = &record->report;
            ck_assert(isfinite(vec3_length(report->position) + report->covariance[5]) &&
                      isfinite(convex_reach(&report->footprint.outline, (Vec2){0})) &&
                      report->footprint.outline.count > 2 && report->base <= report->top);
        }
        reports += records.count;
        ARRAY_FREE(&records);
        script_free(&script);
    }
    ck_assert_int_gt(reports, 1000);
}
END_TEST

SUITE("perceiver parts", clutter_is_never_confirmed, a_box_grows_as_new_sides_appear,
      any_camera_on_any_path_gives_finite_reports,
      least_squares_and_the_filter_give_the_textbook_line,
      equations_that_repeat_themselves_have_no_solution, a_step_carries_the_covariance,
      malformed_input_is_refused, a_confirmed_track_is_reported_for_good)
