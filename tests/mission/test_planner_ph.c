// The `ph` planner on Shah's own cases, and in flight.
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

START_TEST(a_torsion_bound_must_be_positive)
{
    Trial trial = trial_open(CROSSING);
    assert_skein(&trial, 2, "plan", SCENARIO, "--out", "out", "--set", "vehicles.a.torsion=-1");
    assert_says(trial.errors, "torsion");
    trial_close(&trial);
}

SUITE("planner_ph", the_published_figures_are_met, a_crossing_is_flown_without_a_violation,
      a_torsion_bound_must_be_positive)
