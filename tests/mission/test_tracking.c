// Tracking tasks, flown by the real programs.
#include "tests/support/chronicle.h"
#include "tests/support/recording.h"
#include "tests/support/suite.h"

#include <stdlib.h>

#define EXAMPLE (SKEIN_SOURCE_DIR "/sim/scenarios/tracking.yaml")
#define ROWS "out/trajectories.csv"

// The boat sails east at 5 m/s, and passes the cue as the task starts. `far` is a spare.
static const char BAY[] =
    "airspace: {floor: 60, ceiling: 150}\n"
    "vehicles:\n"
    "  - &wing {id: far, start: {position: [300, -700, 100], heading: 90},\n"
    "           speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40,\n"
    "           camera: {gimbal: true, fov: 30}}\n"
    "  - {<<: *wing, id: a, start: {position: [0, 0, 90], heading: 90}}\n"
    "  - {<<: *wing, id: b, start: {position: [0, 150, 120], heading: 90}}\n"
    "tracking: [{id: boat, cue: [400, 0, 0], from: 20, until: 90, comm_range: 250}]\n"
    "simulation:\n"
    "  noise: {position: 0.5, attitude: 0.2}\n"
    "  detection: {probability: 0.9, clutter: 0.5}\n"
    "  movers: [{id: boat, path: [[0, 300, 0, 0], [200, 1300, 0, 0]]}]\n";

static const json_t *task_of(Trial *trial)
{
    return field_item(trial_load(trial, "out/summary.json"), "tracking", "id", "boat");
}

static double stint_time(const json_t *task, const char *vehicle, const char *key)
{
    return field_number(field_item(task, "vehicles", "vehicle", vehicle), key);
}

// Asserts that the boat's track has a row at every step from a time on, close to the truth.
static void assert_tracked(Trial *trial, double from)
{
    double squares = 0;
    int count = 0;
    for (const char *line = trial_read(trial, "out/tracks.csv"); *line;
         line = strchr(line, '\n') + 1) {
        char *rest;
        double time = strtod(line, &rest);
        if (strncmp(rest, ",boat,", strlen(",boat,")) != 0 || time < from - 1e-3)
            continue;
        ck_assert_double_eq_tol(time, from + 0.1 * count++, 1e-3);
        squares += square(strtod(rest + strlen(",boat,"), &rest) - 300 - 5 * time);
        squares += square(strtod(rest + 1, &rest));
        squares += square(strtod(rest + 1, &rest));
    }
    ck_assert_int_eq(count, lround((90 - from) / 0.1) + 1);
    ck_assert_double_lt(sqrt(squares / count), 0.6);
}

START_TEST(the_nearest_two_follow_it_within_their_radio_range)
{
    Trial trial = trial_open(BAY);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    assert_says(trial.output, "Tracking    boat: 100.0% of the time");
    assert_tracked(&trial, 20);
    ck_assert_int_eq(chronicle_count(&trial, (Query){"watch", .vehicle = "far"}), 0);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "hazard"}), 0);

    Recording a = recording_read_vehicle(ROWS, "a"), b = recording_read_vehicle(ROWS, "b");
    double farthest = 0;
    for (int i = 400; i <= 900; i++)
        farthest = greatest(farthest, vec3_distance(a.items[i].position, b.items[i].position));
    ck_assert_double_lt(farthest, 250);
    ck_assert_double_eq_tol(field_number(task_of(&trial), "greatest_distance"), farthest, 0.01);
    ARRAY_FREE(&a);
    ARRAY_FREE(&b);
    trial_close(&trial);
}

START_TEST(a_lost_vehicle_is_replaced_and_the_track_survives)
{
    Trial trial = trial_open(BAY);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set",
                 "simulation.events=[{at: 35, lose: a}]");
    assert_tracked(&trial, 20);
    ck_assert_double_eq_tol(stint_time(task_of(&trial), "far", "called"), 35, 0.5);
    ck_assert_double_lt(stint_time(task_of(&trial), "far", "arrived"), 70);
    trial_close(&trial);
}

START_TEST(a_fast_camera_does_no_harm)
{
    Trial trial = trial_open(BAY);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set", "vehicles.a.camera.rate=30",
                 "--set", "vehicles.b.camera.rate=30");
    assert_tracked(&trial, 20);
    trial_close(&trial);
}

START_TEST(a_subject_that_is_not_at_the_cue_is_searched_for)
{
    Trial trial = trial_open(BAY);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set",
                 "tracking.0.cue=[450, 200, 0]");
    ck_assert_double_gt(chronicle_time(&trial, (Query){.kind = "subject_found"}), 10);
    assert_tracked(&trial, 55);
    trial_close(&trial);
}

START_TEST(a_required_subject_that_is_never_found_fails_the_mission)
{
    Trial trial = trial_open(BAY);
    assert_skein(&trial, 1, "run", SCENARIO, "--out", "out", "--set", "simulation.movers=[]",
                 "--set", "tracking.0.required=true", "--set", "tracking.0.until=25");
    ck_assert_str_eq(field_text(task_of(&trial), "reason"), "nothing was found near the cue");
    ck_assert_double_eq(field_number(task_of(&trial), "tracked"), 0);
    trial_close(&trial);
}

START_TEST(one_that_must_leave_is_relieved_and_all_go_back_to_work)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "run", EXAMPLE, "--out", "out");
    const json_t *summary = trial_load(&trial, "out/summary.json"), *task = task_of(&trial);
    ck_assert_double_gt(field_number(task, "tracked"), 0.99);
    ck_assert_double_le(stint_time(task, "relief", "arrived"), stint_time(task, "brief", "left"));
    ck_assert_double_le(field_number(field_item(summary, "vehicles", "id", "brief"), "arrival"),
                        190);
    ck_assert_double_lt(field_number(field_item(summary, "visits", "target", "buoy"), "time"),
                        stint_time(task, "relief", "called"));
    ck_assert_double_gt(field_number(field_item(summary, "visits", "target", "wreck"), "time"),
                        200);
    trial_close(&trial);
}

START_TEST(a_plan_names_the_team_and_says_that_it_follows_nothing)
{
    Trial trial = trial_open(BAY);
    assert_skein(&trial, 0, "plan", SCENARIO, "--out", "out");
    assert_says(trial.output, "only `skein run` follows it");
    ck_assert_double_eq(stint_time(task_of(&trial), "a", "left"), 90);
    assert_skein(&trial, 0, "assign", SCENARIO);
    assert_says(trial.output, "only `skein run` follows it");
    trial_close(&trial);
}

START_TEST(what_cannot_be_done_is_refused)
{
    static const char *const CASES[][2] = {
        {"tracking.0.vehicles=4", "only 3 have a 'camera'"},
        {"tracking.0.until=20", "not after 'from'"},
        {"tracking.0.comm_range=30", "not more than the separation"},
        {"tracking.0.id=intruder-1", "an obstacle or an intruder"},
        {"tracking=[{id: boat, until: 9}]", "cue"},
        {"vehicles=[{id: a, start: {position: [0, 0, 90]}, speed: 20, turn_radius: 40}]",
         "needs a vehicle with a 'camera'"},
    };
    Trial trial = trial_open(BAY);
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        assert_skein(&trial, 2, "check", SCENARIO, "--set", CASES[i][0]);
        assert_says(trial.errors, CASES[i][1]);
    }
    trial_close(&trial);
}

SUITE("tracking", the_nearest_two_follow_it_within_their_radio_range,
      a_lost_vehicle_is_replaced_and_the_track_survives, a_fast_camera_does_no_harm,
      a_subject_that_is_not_at_the_cue_is_searched_for,
      a_required_subject_that_is_never_found_fails_the_mission,
      one_that_must_leave_is_relieved_and_all_go_back_to_work,
      a_plan_names_the_team_and_says_that_it_follows_nothing, what_cannot_be_done_is_refused)
