// Kumar's sensing missions as plans, and the bundled inspection in flight.
#include "tests/support/recording.h"
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define PAPER(name) (SKEIN_SOURCE_DIR "/sim/scenarios/papers/" name ".yaml")
#define INSPECTION (SKEIN_SOURCE_DIR "/sim/scenarios/inspection.yaml")
#define SUMMARY "out/summary.json"
#define ON_TIME 0.01 // s

// Makes a result in which nothing is skipped, has it checked, and returns its summary.
static json_t *complete(Trial *trial, const char *command, const char *scenario, const char *seed)
{
    assert_skein(trial, 0, command, scenario, "--out", "out", "--seed", seed);
    assert_skein(trial, 0, "check", scenario, "out");
    json_t *summary = trial_load(trial, SUMMARY);
    const json_t *visits = json_object_get(summary, "visits");
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "skipped")), 0);
    for (size_t i = 0; i < json_array_size(visits); i++) {
        double quality = field_number(json_array_get(visits, i), "quality");
        ck_assert(quality > 0.05 && quality < 1);
    }
    return summary;
}

static double time_of(const json_t *summary, const char *target)
{
    return field_number(field_item(summary, "visits", "target", target), "time");
}

static double arrival_of(const json_t *summary)
{
    return field_number(field_item(summary, "vehicles", "id", "a"), "arrival");
}

START_TEST(the_three_orders_keep_their_times)
{
    // Each visit lasts a second.
    Trial trial = trial_open("");
    const json_t *summary = complete(&trial, "plan", PAPER("order_fixed"), "1");
    ck_assert_double_eq_tol(time_of(summary, "t2"), 19, ON_TIME);
    ck_assert_double_eq_tol(time_of(summary, "t3"), 19 + 1 + 18, ON_TIME);
    ck_assert_double_eq_tol(time_of(summary, "t1"), 19 + 1 + 18 + 1 + 15, ON_TIME);
    ck_assert_double_eq_tol(arrival_of(summary), 71, ON_TIME);

    summary = complete(&trial, "plan", PAPER("order_by_time"), "1");
    ck_assert_double_eq_tol(time_of(summary, "t1"), 20, ON_TIME);
    ck_assert_double_eq_tol(time_of(summary, "t3"), 40, ON_TIME);
    ck_assert_double_eq_tol(time_of(summary, "t2"), 60, ON_TIME);

    summary = complete(&trial, "plan", PAPER("order_free"), "1");
    ck_assert_double_eq(field_number(summary, "score"), 3);
    ck_assert_double_eq_tol(arrival_of(summary), 90, ON_TIME);
    trial_close(&trial);
}

// Where a vehicle is at ten seconds, which must be when it starts its visit.
static Vec3 viewpoint(const json_t *summary, const char *vehicle)
{
    const json_t *visit = field_item(summary, "visits", "vehicle", vehicle);
    ck_assert_double_eq_tol(field_number(visit, "time"), 10, ON_TIME);
    Recording rows = recording_read_vehicle("out/trajectories.csv", vehicle);
    Vec3 position = recording_position(&rows, 10);
    ARRAY_FREE(&rows);
    return position;
}

START_TEST(two_views_are_taken_at_once_from_different_sides)
{
    Trial trial = trial_open("");
    json_t *summary = complete(&trial, "plan", PAPER("two_views"), "1");
    ck_assert_double_ge(vec3_angle_between(viewpoint(summary, "a"), viewpoint(summary, "b")),
                        M_PI / 3);
    ck_assert_double_eq(field_number(summary, "score"), 1);

    // One view alone earns nothing.
    json_array_remove(json_object_get(summary, "visits"), 0);
    ck_assert_int_eq(json_dump_file(summary, SUMMARY, 0), 0);
    assert_skein(&trial, 1, "check", PAPER("two_views"), "out");
    assert_says(trial.output, "it has 1 view and needs 2");
    trial_close(&trial);
}

START_TEST(two_views_are_flown_by_passes_that_can_be_reached_on_time)
{
    // In flight the turns are wider, and the nearest passes are too close to use up ten seconds.
    Trial trial = trial_open("");
    ck_assert_double_eq(field_number(complete(&trial, "run", PAPER("two_views"), "1"), "score"), 1);
    trial_close(&trial);
}

START_TEST(the_inspection_is_flown_with_all_of_its_targets)
{
    Trial trial = trial_open("");
    const json_t *summary = complete(&trial, "run", INSPECTION, "1");
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "visits")), 6);
    ck_assert_double_eq(field_number(summary, "score"), 5);
    ck_assert_double_ge(time_of(summary, "yard"), time_of(summary, "roof") + 1);
    trial_close(&trial);
}

START_TEST(a_hovering_camera_stays_aimed_through_a_change_of_plan)
{
    Trial trial = trial_open(
        "vehicles:\n"
        "  - {id: a, start: {position: [0, 0, 50]}, speed: {min: 0, cruise: 8, max: 14},\n"
        "     turn_radius: 0, camera: {tilt: 30}, end: {position: [0, -90, 50]}}\n"
        "targets: [{id: t, position: [150, 0, 0], dwell: 20, at: 25, sensing: {range: [30, "
        "120]}}]\n"
        "simulation: {events: [{at: 30, add_target: {id: new, position: [90, -90, 0]}}]}\n");
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    const json_t *summary = trial_load(&trial, SUMMARY);
    ck_assert_double_eq_tol(time_of(summary, "t"), 25, ON_TIME);
    ck_assert_double_gt(time_of(summary, "new"), 45);
    trial_close(&trial);
}

SUITE("sensing missions", the_three_orders_keep_their_times,
      two_views_are_taken_at_once_from_different_sides,
      two_views_are_flown_by_passes_that_can_be_reached_on_time,
      the_inspection_is_flown_with_all_of_its_targets,
      a_hovering_camera_stays_aimed_through_a_change_of_plan)
