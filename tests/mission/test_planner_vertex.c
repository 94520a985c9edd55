// Gottlieb and Shima's example, planned and flown by both searches.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define PRIORITIES (SKEIN_SOURCE_DIR "/sim/scenarios/papers/priorities.yaml")

// Asserts that every target is visited, the last as it opens, and returns the fleet's distance.
static double fleet_length(const char *command, const char *planner)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, command, PRIORITIES, "--out", "out", "--planner", planner);
    const json_t *summary = trial_load(&trial, "out/summary.json");
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "visits")), 4);
    double late = field_number(field_item(summary, "visits", "target", "t4"), "time");
    ck_assert_double_eq_tol(late, 2000, 2);
    double length = field_number(field_item(summary, "vehicles", "id", "v1"), "length") +
                    field_number(field_item(summary, "vehicles", "id", "v2"), "length");
    trial_close(&trial);
    return length;
}

START_TEST(the_exact_plan_is_shorter)
{
    ck_assert_double_lt(fleet_length("plan", "vertex_exact"),
                        fleet_length("plan", "vertex_greedy"));
}
END_TEST

START_TEST(the_exact_flight_is_no_longer)
{
    ck_assert_double_le(fleet_length("run", "vertex_exact"),
                        fleet_length("run", "vertex_greedy") + 1);
}
END_TEST

SUITE("planner vertex", the_exact_plan_is_shorter, the_exact_flight_is_no_longer)
