// The `ph` planner on Shah's own cases, and in flight.
#include "tests/support/recording.h"
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define PAPER(name) (SKEIN_SOURCE_DIR "/sim/scenarios/papers/" name ".yaml")

// They cross in the middle, in wind, and one of them meets a mast that is not on the map.
static const char CROSSING[] =
    "airspace: {floor: 50, ceiling: 120}\n"
    "forecast: {velocity: [2, 1, 0]}\n"
    "obstacles: [{id: hall, cylinder: {center: [-250, 20], radius: 40}}]\n"
    "vehicles:\n"
    "  - &a {id: a, start: {position: [-700, 0, 70], heading: 60}, planner: ph, torsion: 0.05,\n"
    "        end: {position: [900, 0, 90], heading: 90, then: exit}, camera: {tilt: 5},\n"
    "        speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
    "  - {<<: *a, id: b, start: {position: [0, -700, 70], heading: 300},\n"
    "     end: {position: [0, 900, 80], then: exit}}\n"
    "simulation:\n"
    "  wind: {velocity: [2, 1, 0]}\n"
    "  hidden: [{id: mast, cylinder: {center: [0, 500], radius: 40}, top: 300}]\n";

// It is due at its end just when it would be at cruise, and a mast stands a quarter of the way.
static const char MAST[] =
    "airspace: {floor: 80, ceiling: 80}\n"
    "vehicles:\n"
    "  - {id: a, start: {position: [0, 0, 80], heading: 90}, planner: ph, camera: {tilt: 5},\n"
    "     end: {position: [4000, 0, 80], heading: 90, at: 200, then: exit},\n"
    "     speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
    "simulation:\n"
    "  model: kinematic\n"
    "  hidden: [{id: mast, cylinder: {center: [1000, 8], radius: 25}, top: 300}]\n";

// Plans a case, asserts that its paths are equal and no longer than a length, and returns the
// first.
static const json_t *assert_lengths(Trial *trial, const char *scenario, double longest)
{
    assert_skein(trial, 0, "plan", scenario, "--out", "out");
    const json_t *vehicles = json_object_get(trial_load(trial, "out/summary.json"), "vehicles");
    double first = field_number(json_array_get(vehicles, 0), "length");
    ck_assert_double_le(first, longest);
    for (size_t i = 1; i < json_array_size(vehicles); i++)
        ck_assert_double_eq_tol(field_number(json_array_get(vehicles, i), "length"), first, 1e-3);
    return json_array_get(vehicles, 0);
}

START_TEST(the_published_figures_are_met)
{
    Trial trial = trial_open(CROSSING);
    assert_lengths(&trial, PAPER("ph_planar"), 42.5);
    assert_lengths(&trial, PAPER("ph_spatial"), 89.743);
    const json_t *detour = assert_lengths(&trial, PAPER("ph_detour"), 39.27);
    ck_assert_double_le(field_number(detour, "bending_energy"), 0.522);
    trial_close(&trial);
}

START_TEST(a_crossing_is_flown_without_a_violation)
{
    Trial trial = trial_open(CROSSING);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    ck_assert_str_eq(field_text(trial_load(&trial, "out/summary.json"), "status"), "ok");
    trial_close(&trial);
}

// For how many seconds on end a flight bends, but less than it can. Arcs and lines never do.
static int gentle_seconds(const Recording *rows)
{
    int longest = 0;
    for (int second = 1, run = 0; second < 199; second++) {
        Vec3 here = recording_position(rows, second);
        Vec3 in = vec3_sub(here, recording_position(rows, second - 1));
        Vec3 out = vec3_sub(recording_position(rows, second + 1), here);
        double curvature = vec3_angle_between(in, out) / vec3_length(in);
        run = curvature > 1e-5 && curvature < 0.5 / 40 ? run + 1 : 0;
        longest = run > longest ? run : longest;
    }
    return longest;
}

START_TEST(a_mast_is_passed_by_a_detour_that_rejoins_the_plan_on_time)
{
    Trial trial = trial_open(MAST);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    Recording rows = recording_read("out/trajectories.csv");
    ck_assert_double_ge(recording_approach(&rows, (Vec2){1000, 8}), 35);
    ck_assert_int_ge(gentle_seconds(&rows), 15);

    // A new route would make straight for the end.
    for (int second = 130; second < 200; second++)
        assert_near(recording_position(&rows, second), ((Vec3){20 * second, 0, 80}), 1e-3);
    ARRAY_FREE(&rows);
    trial_close(&trial);
}

START_TEST(a_torsion_bound_must_be_positive)
{
    Trial trial = trial_open(CROSSING);
    assert_skein(&trial, 2, "plan", SCENARIO, "--out", "out", "--set", "vehicles.a.torsion=-1");
    assert_says(trial.errors, "torsion");
    trial_close(&trial);
}

SUITE("planner_ph", the_published_figures_are_met, a_crossing_is_flown_without_a_violation,
      a_mast_is_passed_by_a_detour_that_rejoins_the_plan_on_time, a_torsion_bound_must_be_positive)
