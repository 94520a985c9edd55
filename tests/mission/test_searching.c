// The bundled search, planned and flown by the real processes.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define MOOR (SKEIN_SOURCE_DIR "/sim/scenarios/search.yaml")
#define GOAL 0.99
#define OPEN_SHARE 0.955 // of the moor that is not under the quarry or the mast

static const json_t *moor_of(const json_t *summary)
{
    // Strips are not among the scenario's targets.
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "visits")), 0);
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "skipped")), 0);
    ck_assert_double_eq(field_number(summary, "score"), 0);
    return field_item(summary, "search", "id", "moor");
}

static void assert_covered(const json_t *summary)
{
    const json_t *moor = moor_of(summary);
    ck_assert_double_ge(field_number(moor, "covered"), GOAL);
    ck_assert_double_eq_tol(field_number(moor, "of_whole"),
                            OPEN_SHARE * field_number(moor, "covered"), 0.002);
    ck_assert_uint_eq(json_array_size(json_object_get(moor, "left_out")), 0);
}

START_TEST(the_plan_is_shared_evenly)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "plan", MOOR, "--out", "out");
    assert_says(trial.output, "% of what can be seen");
    const json_t *summary = trial_load(&trial, "out/summary.json");
    assert_covered(summary);

    double shortest = INFINITY, longest = 0;
    const json_t *vehicles = json_object_get(summary, "vehicles");
    for (size_t i = 0; i < json_array_size(vehicles); i++) {
        shortest = least(shortest, field_number(json_array_get(vehicles, i), "length"));
        longest = greatest(longest, field_number(json_array_get(vehicles, i), "length"));
    }
    ck_assert_double_lt(longest, 1.3 * shortest);

    // The same flights cover less through a narrower lens.
    assert_skein(&trial, 0, "check", MOOR, "out");
    assert_skein(&trial, 1, "check", MOOR, "out", "--set", "vehicles.kite.camera.fov=20");
    assert_says(trial.output, "the summary claims that");
    assert_says(trial.output, "moor is required to cover 99%");
    trial_close(&trial);
}

START_TEST(the_others_sweep_the_strips_of_a_lost_vehicle)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "run", MOOR, "--out", "out", "--set",
                 "simulation.events=[{at: 60, lose: kite}]");
    assert_covered(trial_load(&trial, "out/summary.json"));
    trial_close(&trial);
}

START_TEST(a_search_that_falls_short_says_why)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 1, "plan", MOOR, "--out", "out", "--set", "search.moor.window=[0, 200]");
    const json_t *summary = trial_load(&trial, "out/summary.json");
    const json_t *moor = moor_of(summary);
    ck_assert_double_gt(field_number(moor, "covered"), 0.2);
    ck_assert_double_lt(field_number(moor, "covered"), 0.7);
    ck_assert_str_ne(field_text(json_array_get(json_object_get(moor, "left_out"), 0), "reason"),
                     "");
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "violations")), 1);
    field_item(summary, "violations", "rule", "search");
    trial_close(&trial);
}

START_TEST(an_assignment_lists_the_strips_apart)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "assign", MOOR);
    const json_t *moor = moor_of(trial_parse(&trial, trial.output));
    ck_assert(json_is_null(json_object_get(moor, "covered")));
    field_item(moor, "strips", "vehicle", "osprey");
    trial_close(&trial);
}

SUITE("searching", the_plan_is_shared_evenly, the_others_sweep_the_strips_of_a_lost_vehicle,
      a_search_that_falls_short_says_why, an_assignment_lists_the_strips_apart)
