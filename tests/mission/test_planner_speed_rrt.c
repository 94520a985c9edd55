// De Rie's methods from the command line: the repair in flight, speed intervals and conflicts.
#include "tests/support/recording.h"
#include "tests/support/suite.h"
#include "tests/support/trial.h"

// A mast that is on no map stands in the lane. No time is set, so a new route would end up behind.
static const char POPUP[] =
    "airspace: {floor: 80, ceiling: 80}\n"
    "vehicles:\n"
    "  - {id: a, start: {position: [0, 0, 80], heading: 90}, planner: rrt_tp,\n"
    "     end: {position: [1800, 0, 80], heading: 90, then: exit}, turn_radius: 40,\n"
    "     speed: {min: 15, cruise: 20, max: 25}, camera: {tilt: 5, fov: 80, range: 500}}\n"
    "simulation:\n"
    "  model: kinematic\n"
    "  hidden: [{id: mast, cylinder: {center: [700, 4], radius: 20}, top: 200}]\n";

// At cruise `a` reaches the crossing after 50 s, and `b` after 60 s.
static const char CROSSING[] =
    "airspace: {floor: 80, ceiling: 80}\n"
    "vehicles:\n"
    "  - &a {id: a, start: {position: [-1000, 0, 80], heading: 90}, planner: rrt_ft,\n"
    "        end: {position: [500, 0, 80], heading: 90, then: exit}, turn_radius: 40,\n"
    "        speed: {min: 15, cruise: 20, max: 25}}\n"
    "  - {<<: *a, id: b, start: {position: [0, -1200, 80], heading: 0},\n"
    "     end: {position: [0, 500, 80], heading: 0, then: exit}}\n";

START_TEST(a_flight_round_a_mast_rejoins_its_plan)
{
    Trial trial = trial_open(POPUP);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    Recording rows = recording_read("out/trajectories.csv");
    ck_assert_double_ge(recording_approach(&rows, (Vec2){700, 4}), 30);
    for (int second = 70; second < 90; second++)
        assert_near(recording_position(&rows, second), ((Vec3){20 * second, 0, 80}), 1e-3);
    ARRAY_FREE(&rows);
    trial_close(&trial);
}
END_TEST

START_TEST(each_vehicle_has_intervals_that_clear_the_other)
{
    // Whichever plans first, each has a gap round the speed at which it would meet the other.
    Trial trial = trial_open(CROSSING);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--json");
    const json_t *summary = trial_parse(&trial, trial.output);
    const char *ids[] = {"a", "b"};
    const double meeting[] = {1000.0 / 60, 1200.0 / 50};
    for (int i = 0; i < 2; i++) {
        json_t *list =
            json_object_get(field_item(summary, "vehicles", "id", ids[i]), "speed_intervals");
        ck_assert_uint_gt(json_array_size(list), 0);
        for (size_t j = 0; j < json_array_size(list); j++) {
            double low, high;
            ck_assert_int_eq(json_unpack(json_array_get(list, j), "[FF]", &low, &high), 0);
            ck_assert(high < meeting[i] - 0.5 || low > meeting[i] + 0.5);
        }
    }
    trial_close(&trial);
}
END_TEST

START_TEST(check_reports_who_when_and_how_close)
{
    // They are hypot(20 t - 1000, 20 t - 1200) apart: 200 m at 50 s and at 60 s.
    Trial trial = trial_open(CROSSING);
    assert_skein(&trial, 0, "plan", SCENARIO, "--out", "out");
    assert_skein(&trial, 1, "check", SCENARIO, "out", "--set", "airspace.separation=200");
    assert_says(trial.output, "a and b: from 50.0 s to 60.0 s, closest 141.42 m at 55.0 s");
    assert_skein(&trial, 1, "check", SCENARIO, "out", "--set", "airspace.separation=200", "--json");
    const json_t *conflict =
        field_item(trial_parse(&trial, trial.output), "conflicts", "vehicle", "a");
    ck_assert_str_eq(field_text(conflict, "other"), "b");
    ck_assert_double_eq_tol(field_number(conflict, "from"), 50, 1e-4);
    ck_assert_double_eq_tol(field_number(conflict, "until"), 60, 1e-4);
    ck_assert_double_eq_tol(field_number(conflict, "distance"), 100 * sqrt(2), 1e-4);
    ck_assert_double_eq_tol(field_number(conflict, "time"), 55, 1e-4);
    trial_close(&trial);
}
END_TEST

SUITE("planner speed rrt", a_flight_round_a_mast_rejoins_its_plan,
      each_vehicle_has_intervals_that_clear_the_other, check_reports_who_when_and_how_close)
