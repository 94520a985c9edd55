// Encounters with things that are on no map, flown by the real processes.
#include "tests/support/chronicle.h"
#include "tests/support/encounter/standing.h"
#include "tests/support/recording.h"
#include "tests/support/suite.h"

#define CLEARANCE 10.0 // m, the default

// One aeroplane flies east, with little time to spare. The obstacles are to follow.
#define LANE                                                                                       \
    "airspace: {floor: 60, ceiling: 120}\n"                                                        \
    "vehicles:\n"                                                                                  \
    "  - {id: a, start: {position: [0, 0, 80], heading: 90},\n"                                    \
    "     end: {position: [1600, 0, 80], heading: 90, at: 82, then: exit},\n"                      \
    "     speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40,\n"                               \
    "     camera: {tilt: 5, fov: 80, range: 500}}\n"                                               \
    "simulation:\n"                                                                                \
    "  noise: {position: 0.5, attitude: 0.2}\n"                                                    \
    "  detection: {probability: 0.9, clutter: 0.5}\n"                                              \
    "  hidden:\n"

// Flies the trial's scenario, which must be safe and on time.
static void assert_evades(Trial *trial)
{
    assert_skein(trial, 0, "run", SCENARIO, "--out", "out");
    ck_assert_double_ge(field_number(trial_load(trial, "out/summary.json"), "min_clearance"),
                        CLEARANCE);
}

// How near the flight came to a point in plan.
static double approach(Vec2 point)
{
    Recording rows = recording_read("out/trajectories.csv");
    double nearest = recording_approach(&rows, point);
    ARRAY_FREE(&rows);
    return nearest;
}

static void fly_encounter(int seed)
{
    Trial trial = trial_open("");
    FILE *scenario = fopen(SCENARIO, "w");
    ck_assert_ptr_nonnull(scenario);
    encounter_standing(seed, scenario);
    ck_assert_int_eq(fclose(scenario), 0);
    assert_evades(&trial);
    trial_close(&trial);
}

START_TEST(one_encounter_of_each_kind_is_safe_and_on_time)
{
    for (int seed = 1; seed <= STANDING_KINDS; seed++)
        fly_encounter(seed);
}
END_TEST

START_TEST(a_plan_that_exits_a_rounding_error_before_its_finish_ends_the_mission)
{
    fly_encounter(1280);
}
END_TEST

START_TEST(a_gap_between_walls_is_flown_through)
{
    Trial trial = trial_open(
        LANE "    - {id: north, polygon: [[800, 90], [810, 90], [810, 400], [800, 400]]}\n"
             "    - {id: south, polygon: [[800, 10], [810, 10], [810, -300], [800, -300]]}\n");
    assert_evades(&trial);
    ck_assert_double_lt(approach((Vec2){805, 50}), 30);
    trial_close(&trial);
}
END_TEST

START_TEST(a_wall_too_long_to_go_round_is_flown_over_or_under)
{
    const char *const ends[] = {"top: 78", "base: 95"};
    for (int i = 0; i < COUNT_OF(ends); i++) {
        char *text = text_format(
            LANE
            "    - {id: wall, polygon: [[800, -380], [820, -380], [820, 380], [800, 380]], %s}\n",
            ends[i]);
        Trial trial = trial_open(text);
        free(text);
        assert_evades(&trial);
        ck_assert_double_lt(approach((Vec2){810, 0}), 200);
        trial_close(&trial);
    }
}
END_TEST

START_TEST(a_poor_detector_finds_a_wall_that_runs_out_of_the_image)
{
    Trial trial = trial_open(
        LANE "    - {id: wall, polygon: [[800, -20], [805, -20], [805, 1500], [800, 1500]]}\n");
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set",
                 "simulation.detection={probability: 0.6, clutter: 4}");
    ck_assert_double_lt(chronicle_time(&trial, (Query){.kind = "hazard"}), 28);
    trial_close(&trial);
}
END_TEST

START_TEST(a_hazard_is_withdrawn_when_its_obstacle_has_gone)
{
    Trial trial = trial_open(
        LANE
        "    - {id: crane, cylinder: {center: [800, 0], radius: 20}, top: 200, active: [0, 26]}\n");
    assert_evades(&trial);
    ck_assert_double_eq_tol(chronicle_time(&trial, (Query){.kind = "hazard_withdrawn"}), 31, 4);
    trial_close(&trial);
}
END_TEST

SUITE("obstacles", one_encounter_of_each_kind_is_safe_and_on_time,
      a_plan_that_exits_a_rounding_error_before_its_finish_ends_the_mission,
      a_gap_between_walls_is_flown_through, a_wall_too_long_to_go_round_is_flown_over_or_under,
      a_poor_detector_finds_a_wall_that_runs_out_of_the_image,
      a_hazard_is_withdrawn_when_its_obstacle_has_gone)
