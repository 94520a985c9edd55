// Small assignments, worked by hand.
#include "coordinator/assign/assigner.h"
#include "core/base/angle.h"
#include "tests/support/suite.h"

#include <string.h>

#define MOST_VEHICLES 2

/// A planar scenario, and its latest assignment.
typedef struct Case {
    Scenario scenario;
    Envelope envelopes[MOST_VEHICLES];
    Allotment result;
} Case;

static Case case_create(void)
{
    Case test = {.scenario.world = world_empty()};
    test.scenario.world.airspace.floor = test.scenario.world.airspace.ceiling = 0;
    return test;
}

/// A vehicle on the x axis that turns on the spot, cruises at 10 m/s and can fly at `fastest`.
static Vehicle *add_vehicle(Case *test, double x, double fastest)
{
    test->envelopes[test->scenario.vehicles.count] = (Envelope){
        .cruise = 10,
        .fastest = fastest,
        .acceleration = INFINITY,
        .agility.climb = PI / 2,
        .hovers = true,
    };
    Vehicle vehicle = {
        .start = {.pose = {.position.x = x, .yaw = NAN}, .speed = NAN},
        .endurance = INFINITY,
    };
    ARRAY_PUSH(&test->scenario.vehicles, vehicle);
    return &ARRAY_LAST(&test->scenario.vehicles);
}

static void set_end(Vehicle *vehicle, double x, double by)
{
    vehicle->end =
        (End){.present = true, .pose = {.position.x = x, .yaw = NAN}, .at = NAN, .by = by};
}

/// A target on the x axis, to be visited `at` a time unless that is NAN.
static Target *add_target(Case *test, double x, double value, double at)
{
    Target target = {
        .id = text_copy("site"),
        .position.x = x,
        .radius = 10,
        .value = value,
        .opens = isnan(at) ? 0 : at,
        .closes = isnan(at) ? INFINITY : at,
    };
    ARRAY_PUSH(&test->scenario.targets, target);
    return &ARRAY_LAST(&test->scenario.targets);
}

static void add_block(Case *test, Vec2 low, Vec2 high)
{
    Vec2 corners[] = {low, {high.x, low.y}, high, {low.x, high.y}};
    ARRAY_PUSH(&test->scenario.world.obstacles,
               obstacle_prism("block", corners, COUNT_OF(corners), -INFINITY, INFINITY));
}

static void solve(Case *test, const char *assigner)
{
    if (test->result.tasks.count == 0)
        world_index(&test->scenario.world);
    allotment_free(&test->result);
    test->result = assigner_run(assigner_find(assigner), &test->scenario, test->envelopes);
}

static void case_free(Case *test)
{
    allotment_free(&test->result);
    world_free(&test->scenario.world);
    targets_free(&test->scenario.targets);
    ARRAY_FREE(&test->scenario.vehicles);
}

typedef struct Expected {
    int target, vehicle;
    double time;
} Expected;

static void assert_visits(const Case *test, const Expected *expected, int count)
{
    ck_assert_int_eq(test->result.visits.count, count);
    for (int i = 0; i < count; i++) {
        const Visit *visit = &test->result.visits.items[i];
        ck_assert_int_eq(visit->target, expected[i].target);
        ck_assert_int_eq(visit->vehicle, expected[i].vehicle);
        ck_assert_double_eq_tol(visit->time, expected[i].time, 1e-6);
    }
}

/// Asserts the whole list of visits, each as {target, vehicle, time}.
#define ASSERT_VISITS(test, ...)                                                                   \
    assert_visits(test, (Expected[]){__VA_ARGS__}, COUNT_OF(((Expected[]){__VA_ARGS__})))

static void assert_skip(const Case *test, int index, int target, const char *words)
{
    ck_assert_int_gt(test->result.skips.count, index);
    const Skip *skip = &test->result.skips.items[index];
    ck_assert_int_eq(skip->target, target);
    ck_assert_msg(strstr(skip->reason, words), "the reason is: %s", skip->reason);
}

START_TEST(the_table_finds_each_row_by_name)
{
    for (int row = 0; assigner_at(row); row++)
        ck_assert_ptr_eq(assigner_find(assigner_at(row)->name), assigner_at(row));
    ck_assert_ptr_null(assigner_find("best"));
}
END_TEST

START_TEST(greedy_appends_the_greatest_decayed_benefit)
{
    // 100 e^-1 = 37 beats 30 e^-0.1 = 27, which beats 200 e^-3 = 10.
    Case test = case_create();
    add_vehicle(&test, 0, 10);
    add_target(&test, 100, 30, NAN)->decay = 0.01;
    add_target(&test, 1000, 100, NAN)->decay = 0.01;
    add_target(&test, -3000, 200, NAN)->decay = 0.01;
    solve(&test, "greedy");
    ASSERT_VISITS(&test, {1, 0, 100}, {0, 0, 190}, {2, 0, 500});
    ck_assert_double_eq_tol(test.result.score, 100 * exp(-1) + 30 * exp(-1.9) + 200 * exp(-5),
                            1e-9);

    // Insertion picks up the near one on the way.
    solve(&test, "auto");
    ASSERT_VISITS(&test, {0, 0, 10}, {1, 0, 100}, {2, 0, 500});
    case_free(&test);
}
END_TEST

START_TEST(a_tie_goes_to_the_earlier_visit)
{
    Case test = case_create();
    add_vehicle(&test, 0, 10);
    add_vehicle(&test, 1000, 10);
    add_target(&test, 300, 1, NAN);
    add_target(&test, 800, 1, NAN);
    add_target(&test, 100, 1, NAN);
    solve(&test, "greedy");
    ASSERT_VISITS(&test, {2, 0, 10}, {0, 0, 30}, {1, 1, 20});
    case_free(&test);
}
END_TEST

START_TEST(insertion_uses_the_wait_for_a_timed_target)
{
    Case test = case_create();
    set_end(add_vehicle(&test, 0, 10), 0, 120);
    add_target(&test, 100, 50, 100);
    add_target(&test, -300, 10, NAN);
    solve(&test, "greedy");
    ASSERT_VISITS(&test, {0, 0, 100});
    assert_skip(&test, 0, 1, "no room");
    solve(&test, "auto");
    ASSERT_VISITS(&test, {1, 0, 30}, {0, 0, 100});
    case_free(&test);
}
END_TEST

START_TEST(a_required_target_displaces_a_richer_optional_one)
{
    Case test = case_create();
    add_vehicle(&test, 0, 10);
    add_target(&test, 500, 1000, 60);
    add_target(&test, -500, 1, 60)->required = true;
    for (int row = 0; assigner_at(row); row++) {
        solve(&test, assigner_at(row)->name);
        ASSERT_VISITS(&test, {1, 0, 60});
        assert_skip(&test, 0, 0, "no room");
    }
    case_free(&test);
}
END_TEST

START_TEST(a_required_target_gets_the_only_vehicle_that_can_serve_it)
{
    // The first vehicle is nearer to the richer target, but only it can reach the other.
    Case test = case_create();
    add_vehicle(&test, 0, 10);
    add_vehicle(&test, 800, 10);
    add_target(&test, 300, 9, 55)->required = true;
    add_target(&test, -500, 1, 55)->required = true;
    solve(&test, "auto");
    ASSERT_VISITS(&test, {1, 0, 55}, {0, 1, 55});
    case_free(&test);
}
END_TEST

START_TEST(only_a_required_target_gets_all_the_speed)
{
    // 1,000 m by 52 s needs 19.2 m/s. An optional target gets 17.5, and 57.143 s.
    Case test = case_create();
    add_vehicle(&test, 0, 20);
    Target *target = add_target(&test, 1000, 1, 52);
    solve(&test, "auto");
    assert_skip(&test, 0, 0, "the earliest that works is 57.15 s, with the reserve");
    ck_assert_double_eq_tol(test.result.earliest.items[0], 50, 1e-9);

    target->opens = target->closes = 57.15;
    solve(&test, "auto");
    ASSERT_VISITS(&test, {0, 0, 57.15});

    target->required = true;
    target->opens = target->closes = 49;
    solve(&test, "auto");
    assert_skip(&test, 0, 0, "too early: the earliest that works is 50.00 s");

    // The rush to the required target leaves later ones at cruise, and gives them no more speed.
    target->opens = target->closes = 50;
    add_target(&test, 1200, 1, NAN);
    add_target(&test, 2000, 1, 102);
    solve(&test, "auto");
    ASSERT_VISITS(&test, {0, 0, 50}, {1, 0, 70});
    case_free(&test);
}
END_TEST

START_TEST(a_vehicle_that_can_cruise_is_preferred)
{
    Case test = case_create();
    add_vehicle(&test, 0, 20);
    add_vehicle(&test, 1000, 20)->start.time = 28;
    add_target(&test, 700, 1, 60);
    solve(&test, "greedy");
    ASSERT_VISITS(&test, {0, 1, 60});
    case_free(&test);
}
END_TEST

START_TEST(inexact_conditions_leave_slack)
{
    Case test = case_create();
    add_vehicle(&test, 0, 10);
    add_target(&test, 1000, 1, 101);
    solve(&test, "auto");
    ASSERT_VISITS(&test, {0, 0, 101});
    test.envelopes[0].margin = 2;
    solve(&test, "auto");
    assert_skip(&test, 0, 0, "105.00 s");
    case_free(&test);
}
END_TEST

START_TEST(the_end_and_the_endurance_bound_a_route)
{
    Case test = case_create();
    Vehicle *vehicle = add_vehicle(&test, 0, 10);
    add_target(&test, 500, 1, NAN);
    vehicle->endurance = 49;
    solve(&test, "auto");
    assert_skip(&test, 0, 0, "endurance");

    vehicle->endurance = INFINITY;
    set_end(vehicle, 100, 90);
    solve(&test, "auto");
    ASSERT_VISITS(&test, {0, 0, 50});
    vehicle->end.at = 89;
    solve(&test, "auto");
    assert_skip(&test, 0, 0, "reach its end in time");

    // One that is late even directly gets nothing, not even what lies on its way.
    set_end(vehicle, 1000, 99);
    solve(&test, "auto");
    ck_assert_int_eq(test.result.tasks.items[0].errands.count, 0);
    case_free(&test);
}
END_TEST

START_TEST(a_wall_sends_the_farther_vehicle)
{
    Case test = case_create();
    add_vehicle(&test, 0, 10);
    add_vehicle(&test, 900, 10);
    add_target(&test, 200, 1, NAN)->decay = 0.01;
    add_block(&test, (Vec2){90, -500}, (Vec2){110, 500});
    solve(&test, "greedy");
    ASSERT_VISITS(&test, {0, 1, 70});
    case_free(&test);
}
END_TEST

START_TEST(targets_in_and_behind_obstacles_are_skipped)
{
    // Four walls round x = 500, and a solid block round x = -500.
    Case test = case_create();
    add_vehicle(&test, 0, 10);
    add_block(&test, (Vec2){400, -100}, (Vec2){420, 100});
    add_block(&test, (Vec2){580, -100}, (Vec2){600, 100});
    add_block(&test, (Vec2){400, -100}, (Vec2){600, -80});
    add_block(&test, (Vec2){400, 80}, (Vec2){600, 100});
    add_block(&test, (Vec2){-600, -100}, (Vec2){-400, 100});
    add_target(&test, 500, 1, NAN);
    add_target(&test, -500, 1, NAN);
    add_target(&test, 100, 5, NAN);
    solve(&test, "auto");
    ASSERT_VISITS(&test, {2, 0, 10});
    assert_skip(&test, 0, 0, "no way");
    assert_skip(&test, 1, 1, "too close to block");
    ck_assert(isnan(test.result.earliest.items[0]) && isnan(test.result.earliest.items[1]));
    case_free(&test);
}
END_TEST

SUITE("assign_cases", the_table_finds_each_row_by_name, greedy_appends_the_greatest_decayed_benefit,
      a_tie_goes_to_the_earlier_visit, insertion_uses_the_wait_for_a_timed_target,
      a_required_target_displaces_a_richer_optional_one,
      a_required_target_gets_the_only_vehicle_that_can_serve_it,
      only_a_required_target_gets_all_the_speed, a_vehicle_that_can_cruise_is_preferred,
      inexact_conditions_leave_slack, the_end_and_the_endurance_bound_a_route,
      a_wall_sends_the_farther_vehicle, targets_in_and_behind_obstacles_are_skipped)
