// Targets that are added and vehicles that are lost in flight.
#include "tests/support/chronicle.h"
#include "tests/support/recording.h"
#include "tests/support/suite.h"

#define ROWS "out/trajectories.csv"
#define LATE "{id: late, position: [900, 750, 0]}"

// Three lanes, with a target in each. `south` is far from the other two.
static const char LANES[] =
    "vehicles:\n"
    "  - &wing {id: north, start: {position: [0, 600, 80], heading: 90},\n"
    "           end: {position: [1600, 600, 80]},\n"
    "           speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
    "  - {<<: *wing, id: middle, start: {position: [0, 300, 80], heading: 90},\n"
    "     end: {position: [1600, 300, 80]}}\n"
    "  - {<<: *wing, id: south, start: {position: [0, -900, 80], heading: 90},\n"
    "     end: {position: [1600, -900, 80]}}\n"
    "targets:\n"
    "  - {id: n, position: [600, 600, 0], decay: 0.001}\n"
    "  - {id: m, position: [1000, 300, 0], decay: 0.001}\n"
    "  - {id: s, position: [800, -900, 0], decay: 0.001}\n"
    "simulation: {noise: {position: 0.3, attitude: 0.1}}\n";

// Flies the lanes with some events, has the result checked, and returns its summary.
static const json_t *fly(Trial *trial, const char *events)
{
    const char *setting = trial_keep(trial, text_format("simulation.events=[%s]", events));
    assert_skein(trial, 0, "run", SCENARIO, "--out", "out", "--set", setting);
    assert_skein(trial, 0, "check", SCENARIO, "out", "--set", setting);
    return trial_load(trial, "out/summary.json");
}

static const char *visitor_of(const json_t *summary, const char *target)
{
    return field_text(field_item(summary, "visits", "target", target), "vehicle");
}

// Asserts that a vehicle flies as it does with no events, until a time or the end of that flight.
static void assert_undisturbed(Trial *trial, const char *vehicle, double until)
{
    assert_skein(trial, 0, "run", SCENARIO, "--out", "calm");
    Recording calm = recording_read_vehicle("calm/trajectories.csv", vehicle);
    Recording rows = recording_read_vehicle(ROWS, vehicle);
    ck_assert_int_ge(rows.count, calm.count);
    for (int i = 0; i < calm.count && calm.items[i].time <= until; i++)
        ck_assert_double_eq(vec3_distance(rows.items[i].position, calm.items[i].position), 0);
    ARRAY_FREE(&calm);
    ARRAY_FREE(&rows);
}

static void assert_reassigned(Trial *trial, const char *target, double cause)
{
    double time = chronicle_time(trial, (Query){"reassign", .target = target});
    ck_assert_double_ge(time, cause);
    ck_assert_double_le(time, cause + 1);
}

START_TEST(a_new_target_is_taken_within_a_second_by_one_vehicle)
{
    Trial trial = trial_open(LANES);
    ck_assert_str_eq(visitor_of(fly(&trial, "{at: 12, add_target: " LATE "}"), "late"), "north");
    assert_reassigned(&trial, "late", 12);
    assert_undisturbed(&trial, "north", 12);
    assert_undisturbed(&trial, "middle", INFINITY);
    assert_undisturbed(&trial, "south", INFINITY);
    trial_close(&trial);
}

START_TEST(a_lost_vehicle_leaves_its_targets_to_another)
{
    Trial trial = trial_open(LANES);
    ck_assert_str_eq(visitor_of(fly(&trial, "{at: 20, lose: middle}"), "m"), "north");
    assert_reassigned(&trial, "m", 20);
    assert_undisturbed(&trial, "south", INFINITY);
    Recording rows = recording_read_vehicle(ROWS, "middle");
    ck_assert_double_eq(ARRAY_LAST(&rows).time, 20);
    ARRAY_FREE(&rows);

    // Without the event, the same rows are those of a vehicle that vanishes.
    assert_skein(&trial, 1, "check", SCENARIO, "out");
    trial_close(&trial);
}

START_TEST(a_lost_vehicle_frees_its_airspace)
{
    // The target is where and when `middle` would have been.
    const char *events = "simulation.events=[{at: 1, lose: middle}, {at: 2, add_target: "
                         "{id: late, position: [1000, 300, 0], at: 50, required: true}}]";
    Trial trial = trial_open(LANES);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set",
                 "airspace={floor: 80, ceiling: 80}", "--set", events);
    trial_close(&trial);
}

START_TEST(a_target_that_comes_after_the_finish_gets_a_holding_vehicle)
{
    Trial trial = trial_open(LANES);
    const json_t *summary = fly(&trial, "{at: 150, add_target: " LATE "}");
    ck_assert_double_gt(field_number(field_item(summary, "visits", "target", "late"), "time"), 150);
    assert_reassigned(&trial, "late", 150);
    trial_close(&trial);
}

START_TEST(a_target_that_nobody_can_take_has_a_reason)
{
    const char *const events[] = {
        "{at: 30, add_target: {id: late, position: [0, 5000, 0], window: [0, 40]}}",
        "{at: 0, lose: north}, {at: 5, lose: middle}, {at: 5, lose: south}, "
        "{at: 900, add_target: " LATE "}",
    };
    Trial trial = trial_open(LANES);
    for (int i = 0; i < COUNT_OF(events); i++) {
        const json_t *summary = fly(&trial, events[i]);
        ck_assert_str_ne(field_text(field_item(summary, "skipped", "target", "late"), "reason"),
                         "");
        ck_assert_double_lt(field_number(summary, "duration"), 100);
    }
    trial_close(&trial);
}

START_TEST(what_follows_a_lost_visit_waits_for_it)
{
    Trial trial = trial_open(LANES);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set", "targets.s.after=[m]",
                 "--set", "simulation.events=[{at: 20, lose: middle}]");
    const json_t *summary = trial_load(&trial, "out/summary.json");
    ck_assert_double_le(field_number(field_item(summary, "visits", "target", "m"), "time"),
                        field_number(field_item(summary, "visits", "target", "s"), "time") + 1);
    trial_close(&trial);
}

START_TEST(a_lost_view_is_made_by_another_or_the_target_is_skipped_once)
{
    const char *views = "targets=[{id: v, position: [900, 450, 0], radius: 150, views: 2}]";
    Trial trial = trial_open(LANES);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set", views, "--set",
                 "simulation.events=[{at: 10, lose: middle}]");
    ck_assert_int_eq(chronicle_count(&trial, (Query){"visit", "north", "v"}), 1);
    ck_assert_int_eq(chronicle_count(&trial, (Query){"visit", "south", "v"}), 1);

    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set", views, "--set",
                 "simulation.events=[{at: 10, lose: middle}, {at: 15, lose: south}]");
    const json_t *summary = trial_load(&trial, "out/summary.json");
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "visits")), 0);
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "skipped")), 1);
    trial_close(&trial);
}

START_TEST(events_play_no_part_in_a_plan)
{
    const char *events = "simulation.events=[{at: 1, lose: north}, {at: 2, add_target: " LATE "},"
                         " {at: 3, kill: coordinator}]";
    Trial trial = trial_open(LANES);
    assert_skein(&trial, 0, "plan", SCENARIO, "--out", "calm");
    assert_skein(&trial, 0, "plan", SCENARIO, "--out", "out", "--set", events);
    ck_assert(trial_files_match(&trial, "calm/trajectories.csv", ROWS));
    ck_assert_ptr_null(strstr(trial_read(&trial, "out/summary.json"), "\"late\""));
    assert_skein(&trial, 0, "check", SCENARIO, "out", "--set", events);
    assert_skein(&trial, 0, "assign", SCENARIO, "--set", events);
    ck_assert_ptr_null(strstr(trial.output, "\"late\""));
    trial_close(&trial);
}

START_TEST(a_bad_event_is_refused_by_name)
{
    const char *const mistakes[][2] = {
        {"{at: 3, kill: simulator}", "events.0.kill"},
        {"{at: 3, kill: agent}", "'vehicle'"},
        {"{at: 3, kill: coordinator, vehicle: north}", "belongs to no vehicle"},
        {"{at: 3, kill: perception, vehicle: north}", "has no camera"},
        {"{at: 3, until: 2, link: {loss: 1}}", "events.0.until"},
        {"{at: 3, link: {loss: 1.5}}", "events.0.link.loss"},
        {"{at: 3, link: {vehicles: [north, north]}}", "listed twice"},
        {"{lose: north}", "'at'"},
        {"{at: 3}", "expected exactly one of"},
        {"{at: 3, lose: nobody}", "there is no vehicle 'nobody'"},
        {"{at: 9, lose: north}, {at: 3, lose: north}", "already lost at 3 s"},
        {"{at: 3, add_target: {id: m, position: [0, 0, 0]}}", "there is already a target 'm'"},
        {"{at: 3, add_target: {id: x, position: [0, 0, 0], after: [x]}}", "add_target.after"},
        {"{at: 3, add_target: }", "expected a target"},
    };
    Trial trial = trial_open(LANES);
    for (int i = 0; i < COUNT_OF(mistakes); i++) {
        assert_skein(&trial, 2, "run", SCENARIO, "--out", "out", "--set",
                     trial_keep(&trial, text_format("simulation.events=[%s]", mistakes[i][0])));
        assert_says(trial.errors, mistakes[i][1]);
    }
    trial_close(&trial);
}

START_TEST(the_same_events_give_the_same_bytes)
{
    const char *events = "{at: 10, lose: middle}, {at: 10, add_target: " LATE "}";
    Trial trial = trial_open(LANES);
    fly(&trial, events);
    const char *rows = trial_read(&trial, ROWS);
    const char *log = trial_read(&trial, "out/events.jsonl");
    fly(&trial, events);
    ck_assert(strcmp(rows, trial_read(&trial, ROWS)) == 0);
    ck_assert(strcmp(log, trial_read(&trial, "out/events.jsonl")) == 0);
    trial_close(&trial);
}

SUITE("incidents", a_new_target_is_taken_within_a_second_by_one_vehicle,
      a_lost_vehicle_leaves_its_targets_to_another, a_lost_vehicle_frees_its_airspace,
      a_target_that_comes_after_the_finish_gets_a_holding_vehicle,
      a_target_that_nobody_can_take_has_a_reason, what_follows_a_lost_visit_waits_for_it,
      a_lost_view_is_made_by_another_or_the_target_is_skipped_once, events_play_no_part_in_a_plan,
      a_bad_event_is_refused_by_name, the_same_events_give_the_same_bytes)
