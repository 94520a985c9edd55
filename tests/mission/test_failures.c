// Missions over a radio that fails, with processes that are killed.
#include "tests/support/chronicle.h"
#include "tests/support/suite.h"

#define EXAMPLE (SKEIN_SOURCE_DIR "/sim/scenarios/failures.yaml")
#define FAULTS (SKEIN_SOURCE_DIR "/sim/scenarios/faults.yaml")
#define LATE "{id: late, position: [900, 450, 0]}"
#define POOR "{at: 0, until: 1000, link: {loss: 0.3, delay: 0.3}}"

// Two lanes. `a` passes `near` at 15 s and `far` at 60 s, and `b` passes `other` at 40 s.
static const char LANES[] = "vehicles:\n"
                            "  - &wing {id: a, start: {position: [0, 300, 80], heading: 90},\n"
                            "           end: {position: [1600, 300, 80]},\n"
                            "           speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
                            "  - {<<: *wing, id: b, start: {position: [0, 0, 80], heading: 90},\n"
                            "     end: {position: [1600, 0, 80]}}\n"
                            "targets:\n"
                            "  - {id: near, position: [300, 300, 0], decay: 0.001}\n"
                            "  - {id: far, position: [1200, 300, 0], decay: 0.001}\n"
                            "  - {id: other, position: [800, 0, 0], decay: 0.001}\n"
                            "simulation: {noise: {position: 0.3, attitude: 0.1}}\n";

// Flies a scenario with some events, has the result checked, and returns its summary.
static const json_t *fly(Trial *trial, const char *scenario, const char *events)
{
    const char *setting = trial_keep(trial, text_format("simulation.events=[%s]", events));
    assert_skein(trial, 0, "run", scenario, "--out", "out", "--set", setting);
    assert_skein(trial, 0, "check", scenario, "out", "--set", setting);
    return trial_load(trial, "out/summary.json");
}

static const char *visitor_of(const json_t *summary, const char *target)
{
    return field_text(field_item(summary, "visits", "target", target), "vehicle");
}

static void assert_each_visited_once(Trial *trial, const json_t *summary, int targets)
{
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "skipped")), 0);
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "visits")), (size_t)targets);
    ck_assert_int_eq(chronicle_count(trial, (Query){.kind = "visit"}), targets);
    ck_assert_int_eq(chronicle_count(trial, (Query){.kind = "bad_message"}), 0);
}

// With this seed the annealing alone leaves v1 idle, although the targets decay.
START_TEST(six_vehicles_share_the_work_through_every_kind_of_fault)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "run", FAULTS, "--out", "out", "--seed", "61");
    assert_each_visited_once(&trial, trial_load(&trial, "out/summary.json"), 25);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "arrival"}), 5);
    trial_close(&trial);
}
END_TEST

START_TEST(the_example_visits_every_target_once)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "run", EXAMPLE, "--out", "out");
    assert_each_visited_once(&trial, trial_load(&trial, "out/summary.json"), 6);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "kill"}), 3);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "restart"}), 3);
    trial_close(&trial);
}
END_TEST

START_TEST(a_new_target_is_taken_over_a_poor_link)
{
    Trial trial = trial_open(LANES);
    assert_each_visited_once(&trial, fly(&trial, SCENARIO, POOR ", {at: 5, add_target: " LATE "}"),
                             4);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "silence"}), 0);
    trial_close(&trial);
}
END_TEST

// The kill falls in each tick of the offer, the proposal, the verdict and the confirmation.
START_TEST(an_offer_survives_a_kill_at_any_moment)
{
    Trial trial = trial_open(LANES);
    static const char *const VICTIMS[] = {"coordinator", "agent, vehicle: a"};
    for (int tick = 0; tick < 5; tick++)
        for (int i = 0; i < COUNT_OF(VICTIMS); i++) {
            char *events = text_format("{at: 5, add_target: " LATE "}, {at: 5.%d, kill: %s}", tick,
                                       VICTIMS[i]);
            assert_each_visited_once(&trial, fly(&trial, SCENARIO, trial_keep(&trial, events)), 4);
        }
    trial_close(&trial);
}
END_TEST

START_TEST(a_visit_made_with_no_link_outlasts_its_agent_and_the_coordinator)
{
    Trial trial = trial_open(LANES);
    const json_t *summary = fly(&trial, SCENARIO,
                                "{at: 10, until: 30, link: {loss: 1}},"
                                "{at: 17, kill: agent, vehicle: a}, {at: 20, kill: coordinator}");
    assert_each_visited_once(&trial, summary, 3);
    ck_assert_double_lt(field_number(field_item(summary, "visits", "target", "near"), "time"), 16);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "stray"}), 0);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "reassign"}), 0);
    trial_close(&trial);
}
END_TEST

START_TEST(a_silent_vehicle_keeps_what_it_has_done_and_leaves_the_rest)
{
    Trial trial = trial_open(LANES);
    const json_t *summary =
        fly(&trial, SCENARIO, "{at: 10, until: 45, link: {loss: 1, vehicles: [a]}}");
    assert_each_visited_once(&trial, summary, 3);
    ck_assert_str_eq(visitor_of(summary, "near"), "a");
    ck_assert_int_eq(chronicle_count(&trial, (Query){"reassign", "b", "far"}), 1);
    ck_assert_double_gt(chronicle_time(&trial, (Query){"silence_over", .vehicle = "a"}), 45);
    trial_close(&trial);
}
END_TEST

START_TEST(an_offer_to_a_vehicle_that_is_never_heard_again_holds_nobody_up)
{
    Trial trial = trial_open(LANES);
    const json_t *summary = fly(&trial, SCENARIO,
                                "{at: 4, until: 100000, link: {loss: 1, vehicles: [a]}},"
                                "{at: 5, add_target: " LATE "}");
    assert_each_visited_once(&trial, summary, 4);
    ck_assert_str_eq(visitor_of(summary, "late"), "b");
    ck_assert_str_eq(visitor_of(summary, "near"), "b");
    ck_assert_int_eq(chronicle_count(&trial, (Query){"presumption", .vehicle = "a"}), 1);
    trial_close(&trial);
}
END_TEST

START_TEST(the_mission_waits_for_the_reports_of_a_vehicle_that_has_left)
{
    Trial trial = trial_open(LANES);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set", "vehicles.0.end.then=exit",
                 "--set", "simulation.events=[{at: 50, until: 110, link: {loss: 1}}]");
    const json_t *summary = trial_load(&trial, "out/summary.json");
    assert_each_visited_once(&trial, summary, 3);
    ck_assert_str_eq(visitor_of(summary, "far"), "a");
    trial_close(&trial);
}
END_TEST

START_TEST(a_vehicle_with_no_radio_avoids_what_it_sees)
{
    static const char *const SCENARIOS[] = {SKEIN_SOURCE_DIR "/sim/scenarios/popup.yaml",
                                            SKEIN_SOURCE_DIR "/sim/scenarios/intruder.yaml"};
    Trial trial = trial_open("");
    for (int i = 0; i < COUNT_OF(SCENARIOS); i++) {
        fly(&trial, SCENARIOS[i], "{at: 1, until: 160, link: {loss: 1}}");
        ck_assert_int_gt(chronicle_count(&trial, (Query){.kind = "evasion"}), 0);
    }
    trial_close(&trial);
}
END_TEST

SUITE("failures", six_vehicles_share_the_work_through_every_kind_of_fault,
      the_example_visits_every_target_once, a_new_target_is_taken_over_a_poor_link,
      an_offer_survives_a_kill_at_any_moment,
      a_visit_made_with_no_link_outlasts_its_agent_and_the_coordinator,
      a_silent_vehicle_keeps_what_it_has_done_and_leaves_the_rest,
      an_offer_to_a_vehicle_that_is_never_heard_again_holds_nobody_up,
      the_mission_waits_for_the_reports_of_a_vehicle_that_has_left,
      a_vehicle_with_no_radio_avoids_what_it_sees)
