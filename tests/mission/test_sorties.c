// How flights begin and end: late starts, hovers, holds and a simulation that is cut short.
#include "tests/support/recording.h"
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define ROWS "out/trajectories.csv"

// `late` keeps the mission going long after the other two have reached their ends.
static const char FLEET[] =
    "vehicles:\n"
    "  - {id: rotor, start: {position: [0, -400, 30]}, end: {position: [100, -300, 70]},\n"
    "     speed: {min: 0, cruise: 8, max: 12}, turn_radius: 0}\n"
    "  - &wing {id: wing, start: {position: [0, 0, 60], heading: 90},\n"
    "           end: {position: [500, 0, 60], then: hold},\n"
    "           speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
    "  - {<<: *wing, id: late, start: {position: [0, 0, 60], heading: 90, time: 70.03},\n"
    "     end: {position: [1000, 0, 60], then: exit}}\n"
    "targets: [{id: roof, position: [0, -350, 0], radius: 3, at: 25, required: true}]\n";

// Plans the fleet's mission and then flies it, and hands `examine` one vehicle's part in each.
static void examine_sortie(const char *vehicle, void (*examine)(const Recording *, const json_t *))
{
    const char *const commands[] = {"plan", "run"};
    Trial trial = trial_open(FLEET);
    for (int i = 0; i < COUNT_OF(commands); i++) {
        assert_skein(&trial, 0, commands[i], SCENARIO, "--out", "out");
        Recording rows = recording_read_vehicle(ROWS, vehicle);
        examine(&rows, trial_load(&trial, "out/summary.json"));
        ARRAY_FREE(&rows);
    }
    trial_close(&trial);
}

static double arrival_of(const json_t *summary, const char *vehicle)
{
    return field_number(field_item(summary, "vehicles", "id", vehicle), "arrival");
}

static void examine_late_start(const Recording *rows, const json_t *summary)
{
    // Its first row comes within a step of its start, and its last as it exits.
    ck_assert_double_ge(rows->items[0].time, 70.03);
    ck_assert_double_le(rows->items[0].time, 70.1);
    assert_near(rows->items[0].position, ((Vec3){0, 0, 60}), 2);
    ck_assert_double_eq_tol(ARRAY_LAST(rows).time, arrival_of(summary, "late"), 1e-5);
    assert_near(ARRAY_LAST(rows).position, ((Vec3){1000, 0, 60}), 2);
}

START_TEST(a_vehicle_is_absent_until_it_starts)
{
    examine_sortie("late", examine_late_start);
}

static void examine_hover(const Recording *rows, const json_t *summary)
{
    ck_assert_double_le(vec2_distance(vec3_xy(recording_position(rows, 25)), (Vec2){0, -350}), 3);
    double arrival = arrival_of(summary, "rotor");
    ck_assert_double_gt(ARRAY_LAST(rows).time, arrival + 30);
    ARRAY_EACH (const Row, row, rows)
        if (row->time >= arrival)
            assert_near(row->position, ((Vec3){100, -300, 70}), 1);
}

START_TEST(a_multirotor_visits_on_time_and_hovers_at_its_end)
{
    examine_sortie("rotor", examine_hover);
}

static void examine_loiter(const Recording *rows, const json_t *summary)
{
    const Vec3 end = {500, 0, 60};
    double arrival = arrival_of(summary, "wing");
    assert_near(recording_position(rows, arrival), end, 2);
    ck_assert_double_ge(ARRAY_LAST(rows).time, arrival_of(summary, "late") - 0.1);

    // It keeps flying, at 15 m/s or more, and stays within four turn radii.
    for (const Row *row = rows->items + 1; row <= &ARRAY_LAST(rows); row++) {
        double speed = vec3_distance(row->position, row[-1].position) / (row->time - row[-1].time);
        ck_assert_double_ge(speed, 14.9);
        if (row->time >= arrival)
            assert_near(row->position, end, 160);
    }
}

START_TEST(an_aeroplane_loiters_at_its_end_until_the_mission_is_over)
{
    examine_sortie("wing", examine_loiter);
}

START_TEST(a_duration_cuts_the_flight_short_but_not_the_plan)
{
    Trial trial = trial_open(FLEET);
    assert_skein(&trial, 1, "run", SCENARIO, "--out", "out", "--set", "simulation.duration=12.5");
    const json_t *summary = trial_load(&trial, "out/summary.json");
    ck_assert_double_eq(field_number(summary, "duration"), 12.5);
    ck_assert_str_eq(field_text(summary, "status"), "infeasible");
    ck_assert_ptr_nonnull(field_item(summary, "skipped", "target", "roof"));
    Recording rows = recording_read(ROWS);
    ck_assert_double_eq(ARRAY_LAST(&rows).time, 12.5);
    ARRAY_FREE(&rows);

    assert_skein(&trial, 0, "plan", SCENARIO, "--out", "out", "--set", "simulation.duration=12.5");
    ck_assert_double_gt(field_number(trial_load(&trial, "out/summary.json"), "duration"), 100);
    trial_close(&trial);
}

START_TEST(a_vehicle_that_cannot_reach_its_end_says_why_and_when_it_must_land)
{
    Trial trial = trial_open(
        "vehicles:\n"
        "  - {id: a, start: {position: [0, 0, 80]}, end: {position: [800, 0, 80]}, speed: 20,\n"
        "     turn_radius: 40, endurance: 100, camera: {tilt: 5}}\n"
        "simulation: {hidden: [{id: s, sphere: {center: [800, 0, 80], radius: 25}}]}\n");
    assert_skein(&trial, 1, "run", SCENARIO, "--out", "out", "--quiet");
    assert_says(trial.errors, "a holds short of its end");
    assert_says(trial.errors, "hazard 1");
    assert_says(trial_read(&trial, "out/events.jsonl"), "\"time\": 100.0, \"kind\": \"endurance\"");
    trial_close(&trial);
}
END_TEST

SUITE("sorties", a_vehicle_that_cannot_reach_its_end_says_why_and_when_it_must_land,
      a_vehicle_is_absent_until_it_starts, a_multirotor_visits_on_time_and_hovers_at_its_end,
      an_aeroplane_loiters_at_its_end_until_the_mission_is_over,
      a_duration_cuts_the_flight_short_but_not_the_plan)
