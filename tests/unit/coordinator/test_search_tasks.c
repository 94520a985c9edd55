// Search tasks: how they are read and cut, and their coverage against areas worked out by hand.
#include "coordinator/search/campaign.h"
#include "coordinator/search/coverage.h"
#include "coordinator/search/cut.h"
#include "core/base/angle.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

// From 100 m up, its camera holds 200 m across and 100 m along.
static const char FIELD[] =
    "airspace: {floor: 100, ceiling: 100}\n"
    "vehicles:\n"
    "  - {id: a, start: {position: [-500, 0, 100]}, speed: {min: 15, cruise: 20, max: 25},\n"
    "     turn_radius: 40, camera: {tilt: 90, fov: 90, resolution: [1000, 500]}}\n"
    "search: [{id: field, area: [[0, -200], [1000, -200], [1000, 200], [0, 200]]}]\n";

#define SETTINGS(...) ((const char *[]){__VA_ARGS__, NULL})
#define UNCHANGED ((const char *[]){NULL})

static bool try_load(const char **settings, Scenario *scenario, Error *error)
{
    Overrides overrides = {.settings.items = settings};
    while (settings[overrides.settings.count])
        overrides.settings.count++;
    Draft draft = {0};
    bool loaded = scenario_load(draft_write(&draft, "s.yaml", FIELD), &overrides, scenario, error);
    draft_remove(&draft);
    return loaded;
}

static Scenario load(const char **settings)
{
    Scenario scenario;
    Error error;
    ck_assert_msg(try_load(settings, &scenario, &error), "%s", error.message);
    return scenario;
}

/// What one flight covers.
typedef struct Shares {
    double covered, of_whole;
    int violations;
} Shares;

// Flies east along the middle of the field at 20 m/s, over its west edge at 10 s.
static Shares fly_across(const char **settings, double roll)
{
    Scenario scenario = load(settings);
    Outcome outcome = outcome_create(1, 0.1);
    outcome.flown = true;
    for (int i = 0; i <= 700; i++)
        ARRAY_PUSH(
            &outcome.sorties.items[0].flight,
            (Sample){0.1 * i, {2.0 * i - 200, 0, 100}, {.roll = radians(roll)}, .speed = 20});
    coverage_measure(&scenario, &outcome);
    const Findings *findings = outcome.searches.items;
    Shares shares = {findings->covered, findings->of_whole, outcome.violations.count};
    outcome_free(&outcome);
    scenario_free(&scenario);
    return shares;
}

#define assert_shares(flown, visible, whole)                                                       \
    do {                                                                                           \
        Shares shares = flown;                                                                     \
        ck_assert_double_eq_tol(shares.covered, visible, 0.005);                                   \
        ck_assert_double_eq_tol(shares.of_whole, whole, 0.005);                                    \
    } while (0)

START_TEST(coverage_is_what_the_frames_hold)
{
    assert_shares(fly_across(UNCHANGED, 0), 0.5, 0.5);
    assert_shares(fly_across(SETTINGS("vehicles.a.camera.range=125"), 0), 0.375, 0.375);
    assert_shares(fly_across(SETTINGS("search.field.ground=50"), 0), 0.25, 0.25);
    assert_shares(fly_across(SETTINGS("search.field.window=[20, 30]"), 0), 0.149, 0.149);

    // A frame every 200 m shows half of the ground under the flight.
    assert_shares(fly_across(SETTINGS("vehicles.a.camera.rate=0.1"), 0), 0.25, 0.25);

    // A fixed camera banks with its aeroplane.
    double banked = (100 * tan(radians(60)) + 100 * tan(radians(30))) / 400;
    assert_shares(fly_across(UNCHANGED, 15), banked, banked);
    assert_shares(fly_across(SETTINGS("vehicles.a.camera.gimbal=true"), 15), 0.5, 0.5);

    const char *line = "search=[{id: road, line: [[500, -1000], [500, 1000]], width: 100}]";
    double road = 200 / (2000 + PI * 25);
    assert_shares(fly_across(SETTINGS(line), 0), road, road);
}

// It stands on 20 m of the field's 400, and its shadow reaches from 60 m to 80 m north.
#define WALL "{id: wall, polygon: [[-300, 40], [1300, 40], [1300, 60], [-300, 60]], top: 25"

START_TEST(obstacles_hide_ground)
{
    assert_shares(fly_across(SETTINGS("obstacles=[" WALL "}]"), 0), 160 / 380.0, 0.4);
    assert_shares(fly_across(SETTINGS("simulation.hidden=[" WALL "}]"), 0), 160 / 380.0, 0.4);
    assert_shares(fly_across(SETTINGS("obstacles=[" WALL ", active: [0, 99]}]"), 0), 0.4, 0.4);
    assert_shares(fly_across(SETTINGS("obstacles=[" WALL ", active: [80, 99]}]"), 0), 0.5, 0.5);
}

START_TEST(ground_out_of_range_of_the_airspace_cannot_be_seen)
{
    // The camera reaches 75 m past a boundary that is 50 m from the flight.
    const char *boundary = "airspace.boundary=[[-900, -50], [1900, -50], [1900, 50], [-900, 50]]";
    assert_shares(fly_across(SETTINGS(boundary, "vehicles.a.camera.range=125"), 0), 0.6, 0.375);
}

START_TEST(only_a_required_search_must_reach_its_goal)
{
    const char *required = "search.field.required=true";
    ck_assert_int_eq(fly_across(UNCHANGED, 0).violations, 0);
    ck_assert_int_eq(fly_across(SETTINGS(required), 0).violations, 1);
    ck_assert_int_eq(fly_across(SETTINGS(required, "search.field.goal=0.49"), 0).violations, 0);
}

static bool try_cut(const char **settings, TargetArray *strips, Error *error)
{
    Scenario scenario = load(settings);
    bool good = cut_search(&scenario, false, 0, strips, error);
    scenario_free(&scenario);
    return good;
}

START_TEST(strips_run_the_long_way_and_share_the_value)
{
    // 300 m by 2000 m, at an angle that only its edges suggest.
    TargetArray strips = {0};
    ck_assert(
        try_cut(SETTINGS("search.field.area=[[0, 0], [1600, 1200], [1420, 1440], [-180, 240]]",
                         "search.field.value=10"),
                &strips, NULL));
    ck_assert_int_eq(strips.count, 2);
    ARRAY_EACH (const Target, strip, &strips) {
        Vec2 along = vec2_unit(vec3_xy(vec3_sub(strip->strip.far_end, strip->position)));
        ck_assert_double_eq_tol(vec2_cross(along, (Vec2){0.8, 0.6}), 0, 1e-9);
        ck_assert_double_eq_tol(strip->strip.width, 150, 1e-6);
        ck_assert_double_eq_tol(strip->value, 5, 0.05);
    }
    targets_free(&strips);
}

START_TEST(a_search_that_cannot_be_cut_has_a_reason)
{
    static const char *const CASES[][2] = {
        {"vehicles.a.camera.range=90", "sweeps the ground from 100 m"},
        {"search.field.area=[[0, 0], [90000, 0], [0, 90000]]", "too large"},
        {"obstacles=[{id: o, cylinder: {center: [500, 0], radius: 700}}]",
         "none of it can be seen"},
        {"airspace.boundary=[[-900, -20], [1900, -20], [1900, 20], [-900, 20]]", "no strip of it"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        TargetArray strips = {0};
        Error error;
        ck_assert(!try_cut(SETTINGS(CASES[i][0]), &strips, &error));
        assert_says(error.message, CASES[i][1]);
    }
}

START_TEST(strips_are_targets_only_during_the_mission)
{
    Scenario scenario =
        load(SETTINGS("targets=[{id: known, position: [0, 0, 0]}]",
                      "simulation.events=[{at: 5, add_target: {id: late, position: [0, 9, 0]}},"
                      " {at: 6, add_target: {id: later, position: [9, 0, 0], after: [late]}}]"));
    Outcome outcome = outcome_create(1, 0.1);
    Campaign campaign = campaign_begin(&scenario, true, &outcome);
    const Scenario *within = &campaign.scenario;
    ck_assert_int_eq(campaign.count, 3);
    ck_assert_int_eq(scenario_at_launch(within).targets.count, 4);
    ck_assert_str_eq(within->targets.items[within->truth.incidents.items[0].target].id, "late");
    ck_assert_str_eq(within->targets.items[ARRAY_LAST(&within->targets).after.items[0]].id, "late");

    ARRAY_PUSH(&outcome.visits, (Visit){.target = 1, .time = 7});
    ARRAY_PUSH(&outcome.visits, (Visit){.target = 5, .time = 9});
    ARRAY_PUSH(&outcome.skips, (Skip){2, text_copy("no time")});
    campaign_end(&campaign, &outcome);
    ck_assert_int_eq(outcome.visits.count, 1);
    ck_assert_str_eq(scenario.targets.items[outcome.visits.items[0].target].id, "later");
    ck_assert_int_eq(outcome.skips.count, 0);
    const Swept *strips = outcome.searches.items[0].strips.items;
    ck_assert_double_eq(strips[0].time, 7);
    ck_assert_str_eq(strips[1].reason, "no time");
    ck_assert_int_eq(findings_swept(outcome.searches.items), 1);
    outcome_free(&outcome);
    scenario_free(&scenario);
}

START_TEST(a_mistake_in_a_search_is_named)
{
    static const char *const CASES[][2] = {
        {"search=[{id: s}]", "expected an 'area' or a 'line'"},
        {"search=[{id: s, line: [[0, 0], [9, 0]]}]", "width"},
        {"search=[{id: s, line: [[0, 0], [0, 0]], width: 9}]", "2 different points, found 1"},
        {"search.field.line=[[0, 0], [9, 0]]", "'area'"},
        {"search=[{id: s, line: [[0, 0], [30000, 0], [30000, 30000]], width: 9}]", "too narrow"},
        {"search.field.width=9", "'area'"},
        {"search.field.area=[[0, 0], [9, 9], [9, 0], [0, 9]]", "crosses"},
        {"search.field.altitude=120", "not between the floor"},
        {"search.field.ground=100", "not below the ceiling"},
        {"search.field.goal=99", "goal"},
        {"search.field.overlaps=0.1", "did you mean 'overlap'"},
        {"vehicles=[{id: a, start: {position: [0, 0, 100]}, speed: 20, turn_radius: 40}]",
         "needs a vehicle with"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Scenario scenario;
        Error error;
        ck_assert_msg(!try_load(SETTINGS(CASES[i][0]), &scenario, &error), "%s", CASES[i][0]);
        assert_says(error.message, CASES[i][1]);
    }
}

SUITE("search tasks", coverage_is_what_the_frames_hold, obstacles_hide_ground,
      ground_out_of_range_of_the_airspace_cannot_be_seen,
      only_a_required_search_must_reach_its_goal, strips_run_the_long_way_and_share_the_value,
      a_search_that_cannot_be_cut_has_a_reason, strips_are_targets_only_during_the_mission,
      a_mistake_in_a_search_is_named)
