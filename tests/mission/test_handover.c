// Targets that a vehicle cannot keep, before the launch and in flight, and arriving together.
#include "tests/support/chronicle.h"
#include "tests/support/suite.h"

// The assigner does not know of traffic, and gives `t` to `near`. But the balloon is on it until
// `near` has had to leave.
static const char BALLOON[] =
    "airspace: {floor: 70, ceiling: 90}\n"
    "vehicles:\n"
    "  - &wing {id: near, start: {position: [0, 0, 80], heading: 90},\n"
    "           end: {position: [1000, 0, 80], by: 60, then: exit},\n"
    "           speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
    "  - {<<: *wing, id: far, start: {position: [0, 1500, 80], heading: 180},\n"
    "     end: {position: [1000, 1500, 80], then: exit}}\n"
    "targets: [{id: t, position: [500, 0, 0], decay: 0.01}]\n"
    "traffic: [{id: balloon, radius: 60, path: [[0, 500, 0, 80], [65, 501, 0, 80]]}]\n";

// A mast that is on no map stands in the way of `a`.
static const char MAST[] =
    "airspace: {floor: 60, ceiling: 120}\n"
    "vehicles:\n"
    "  - &wing {id: a, start: {position: [0, 0, 80], heading: 90},\n"
    "           end: {position: [2000, 0, 80], then: exit}, speed: {min: 15, cruise: 20, max: "
    "25},\n"
    "           turn_radius: 40, camera: {tilt: 5, fov: 80, range: 500}}\n"
    "  - {<<: *wing, id: b, start: {position: [0, 900, 80], heading: 90},\n"
    "     end: {position: [1800, 900, 80], then: exit}}\n"
    "simulation: {hidden: [{id: mast, cylinder: {center: [1000, 0], radius: 90}, top: 300}]}\n";

static double arrival_of(const json_t *summary, const char *vehicle)
{
    return field_number(field_item(summary, "vehicles", "id", vehicle), "arrival");
}

START_TEST(what_a_planner_leaves_out_or_refuses_goes_to_another_vehicle)
{
    Trial trial = trial_open(BALLOON);
    assert_skein(&trial, 0, "assign", SCENARIO);
    const json_t *assigned = field_item(trial_parse(&trial, trial.output), "visits", "target", "t");
    ck_assert_str_eq(field_text(assigned, "vehicle"), "near");

    for (int i = 0; i < 4; i++) {
        assert_skein(&trial, 0, i % 2 ? "run" : "plan", SCENARIO, "--out", "out", "--set",
                     i / 2 ? "targets.t.required=true" : "targets.t.required=false");
        const json_t *summary = trial_load(&trial, "out/summary.json");
        ck_assert_str_eq(field_text(field_item(summary, "visits", "target", "t"), "vehicle"),
                         "far");
        ck_assert_uint_eq(json_array_size(json_object_get(summary, "skipped")), 0);
    }
    trial_close(&trial);
}

START_TEST(what_every_planner_leaves_out_is_skipped_once)
{
    Trial trial = trial_open(BALLOON);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set",
                 "traffic.balloon.path.1.0=900", "--set", "vehicles.far.end.by=300");
    const json_t *skips = json_object_get(trial_load(&trial, "out/summary.json"), "skipped");
    ck_assert_uint_eq(json_array_size(skips), 1);
    assert_says(field_text(json_array_get(skips, 0), "reason"), "no other vehicle takes it");
    trial_close(&trial);
}

START_TEST(a_visit_that_a_hazard_costs_is_handed_over_within_a_second)
{
    Trial trial = trial_open(MAST);
    // `a` has just the time for `t` if it flies straight. `b` is further off, but can go faster.
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set",
                 "targets=[{id: t, position: [1400, 0, 0], window: [0, 70], required: true}]",
                 "--set", "vehicles.a.speed={min: 15, cruise: 20, max: 22}", "--set",
                 "vehicles.b.speed={min: 15, cruise: 20, max: 40}", "--set",
                 "simulation.hidden.mast.cylinder.radius=150");
    const json_t *visit =
        field_item(trial_load(&trial, "out/summary.json"), "visits", "target", "t");
    double given_back = chronicle_time(&trial, (Query){"miss", "a", "t"});
    ck_assert_double_lt(given_back, 50);
    ck_assert_double_le(chronicle_time(&trial, (Query){"reassign", "b", "t"}), given_back + 1);
    ck_assert_str_eq(field_text(visit, "vehicle"), "b");
    trial_close(&trial);
}

START_TEST(a_target_inside_a_hazard_is_given_up_with_the_reason)
{
    Trial trial = trial_open(MAST);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set",
                 "targets=[{id: t, position: [1000, 0, 0]}]");
    const json_t *skip =
        field_item(trial_load(&trial, "out/summary.json"), "skipped", "target", "t");
    assert_says(field_text(skip, "reason"), "hazard");
    ck_assert_int_eq(chronicle_count(&trial, (Query){"skip", .target = "t"}), 1);
    trial_close(&trial);
}

START_TEST(one_late_vehicle_moves_the_common_arrival)
{
    const char *const causes[] = {
        "simulation.hidden.mast.cylinder.radius=150",
        "simulation={events: [{at: 20, add_target: {id: t, position: [1000, -500, 0], "
        "required: true}}]}",
    };
    Trial trial = trial_open(MAST);
    for (int i = 0; i < COUNT_OF(causes); i++) {
        assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set", "mission.arrive=together",
                     "--set", causes[i]);
        const json_t *summary = trial_load(&trial, "out/summary.json");
        ck_assert_int_gt(chronicle_count(&trial, (Query){.kind = "postponement"}), 0);
        ck_assert_double_eq_tol(arrival_of(summary, "a"), arrival_of(summary, "b"), 1);
    }
    trial_close(&trial);
}

SUITE("handover", what_a_planner_leaves_out_or_refuses_goes_to_another_vehicle,
      what_every_planner_leaves_out_is_skipped_once,
      a_visit_that_a_hazard_costs_is_handed_over_within_a_second,
      a_target_inside_a_hazard_is_given_up_with_the_reason,
      one_late_vehicle_moves_the_common_arrival)
