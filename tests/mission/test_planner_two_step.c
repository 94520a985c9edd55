// The two-step planners take an aeroplane through a window in a wall, planned and flown.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define PASSAGE (SKEIN_SOURCE_DIR "/sim/scenarios/papers/cluttered_passage.yaml")

// Plans and flies the passage, and asserts whether the summaries list modes.
static void assert_passed(const char *planner, bool has_modes)
{
    Trial trial = trial_open("");
    for (int flown = 0; flown <= 1; flown++) {
        assert_skein(&trial, 0, flown ? "run" : "plan", PASSAGE, "--out", "out", "--planner",
                     planner);
        json_t *summary = trial_load(&trial, "out/summary.json");
        json_t *vehicle = field_item(summary, "vehicles", "id", "a");
        ck_assert_double_ge(field_number(summary, "min_clearance"), 4.999);
        ck_assert_double_le(field_number(vehicle, "length"), 3000);
        ck_assert(has_modes == (json_array_size(json_object_get(vehicle, "modes")) > 2));
    }
    trial_close(&trial);
}

START_TEST(a_spline_passes_the_window)
{
    assert_passed("bspline", false);
}
END_TEST

START_TEST(modes_pass_the_window_and_are_listed)
{
    assert_passed("modal_prm", true);
}
END_TEST

SUITE("planner_two_step", a_spline_passes_the_window, modes_pass_the_window_and_are_listed)
