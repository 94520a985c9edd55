// Routes, legs, order, views and objectives, on missions small enough to work by hand.
#include "assigned.h"
#include "core/base/angle.h"
#include "tests/support/suite.h"

#define ONE FLAT "vehicles:\n- {id: u, start: {position: [0, 0, 0]}, " NIMBLE "}\n"
#define TWO ONE "- {id: v, start: {position: [1000, 0, 0]}, " NIMBLE "}\n"

static const Errand *errand_of(const Assigned *test, int vehicle, int index)
{
    return &test->result.tasks.items[vehicle].errands.items[index];
}

static void assert_task(const Assigned *test, int vehicle, const char *letters)
{
    assert_errands(test, &test->result.tasks.items[vehicle], letters);
}

static void assert_time(const Assigned *test, int visit, double time)
{
    ck_assert_double_eq_tol(test->result.visits.items[visit].time, time, 1e-4);
}

START_TEST(a_route_fixes_the_targets_and_their_order)
{
    for (int search = 0; search <= 1; search++) {
        Assigned test = assigned_create(
            search ? "search" : "greedy",
            ONE "- {id: v, start: {position: [1000, 0, 0]}, route: [a, b], " NIMBLE "}\n"
                "targets:\n"
                "- {id: a, position: [100, 0, 0], decay: 0.01}\n"
                "- {id: b, position: [800, 0, 0], decay: 0.01, value: 9}\n"
                "- {id: c, position: [900, 0, 0], decay: 0.01}\n");
        assert_task(&test, 0, "c");
        assert_task(&test, 1, "ab");
        assigned_free(&test);
    }
}
END_TEST

START_TEST(a_leg_counts_from_the_end_of_the_visit_before)
{
    // Only b is near enough to c for its leg, and nothing is to d.
    Assigned test =
        assigned_create("search", ONE "targets:\n"
                                      "- {id: b, position: [500, 0, 0], dwell: 7, at: 60}\n"
                                      "- {id: c, position: [600, 0, 0], leg: 15}\n"
                                      "- {id: d, position: [900, 0, 0], leg: 20}\n");
    assert_task(&test, 0, "bc");
    assert_time(&test, 1, 82);
    assert_says(test.result.skips.items[0].reason, "leg of 20 s");
    assigned_free(&test);
}
END_TEST

START_TEST(after_holds_across_vehicles_by_windows)
{
    Assigned test = assigned_create(
        "search",
        TWO "targets:\n"
            "- {id: a, position: [-300, 0, 0], dwell: 5}\n"
            "- {id: b, position: [1100, 0, 0], after: [a], window: [0, 50], required: true}\n");
    assert_task(&test, 0, "a");
    assert_task(&test, 1, "b");
    ck_assert_double_eq_tol(errand_of(&test, 0, 0)->window.high, 30, 1e-4);
    ck_assert_double_eq_tol(errand_of(&test, 1, 0)->window.low, 35, 1e-4);
    assigned_free(&test);
}
END_TEST

START_TEST(after_needs_no_window_on_one_vehicle_and_fails_with_its_leader)
{
    Assigned test =
        assigned_create("search", ONE "targets:\n"
                                      "- {id: a, position: [100, 0, 0], after: [b], decay: 0.01}\n"
                                      "- {id: b, position: [300, 0, 0]}\n"
                                      "- {id: c, position: [900, 0, 0], at: 5}\n"
                                      "- {id: d, position: [200, 0, 0], after: [c]}\n");
    assert_task(&test, 0, "ba");
    ck_assert(isinf(errand_of(&test, 0, 0)->window.high) &&
              errand_of(&test, 0, 1)->window.low == 0);
    assert_says(test.result.skips.items[1].reason, "comes after c");
    assigned_free(&test);
}
END_TEST

START_TEST(views_are_at_one_moment_from_sides_far_enough_apart)
{
    Assigned test = assigned_create(
        "search",
        "airspace: {floor: 40, ceiling: 120}\n"
        "vehicles:\n"
        "- {id: u, start: {position: [-900, 0, 60]}, speed: 20, turn_radius: 30, camera: {tilt: "
        "40}}\n"
        "- {id: v, start: {position: [-900, 90, 60]}, speed: 20, turn_radius: 30, camera: {tilt: "
        "40}}\n"
        "targets:\n"
        "- {id: a, position: [0, 0, 0], views: 2, view_angle: 80, sensing: {range: [40, 150]}}\n"
        "- {id: b, position: [500, 0, 0], views: 2, view_angle: 179, sensing: {range: [40, "
        "150]}}\n");
    Vec3 sights[2];
    for (int vehicle = 0; vehicle < 2; vehicle++) {
        assert_task(&test, vehicle, "a");
        const Errand *errand = errand_of(&test, vehicle, 0);
        ck_assert(errand->chosen && errand->window.low == errand->window.high);
        Segment segment = pass_segment(&errand->pass);
        sights[vehicle] = segment_pose(&segment, 20 * errand->pass.lead).position;
    }
    ck_assert_double_eq(errand_of(&test, 0, 0)->window.low, errand_of(&test, 1, 0)->window.low);
    ck_assert_double_ge(vec3_angle_between(sights[0], sights[1]), radians(80));
    ck_assert_double_ge(vec3_distance(sights[0], sights[1]), 30);
    ck_assert_double_eq_tol(test.result.score, 1, 1e-9);
    assert_says(test.result.skips.items[0].reason, "179 degrees");
    assigned_free(&test);
}
END_TEST

#define ROW                                                                                        \
    TWO "targets:\n"                                                                               \
        "- {id: a, position: [100, 0, 0], dwell: 50}\n"                                            \
        "- {id: b, position: [400, 0, 0], dwell: 50}\n"

START_TEST(distance_shares_a_way_and_makespan_shares_the_work)
{
    Assigned test = assigned_create("search", ROW "mission: {objective: distance}\n");
    assert_task(&test, 0, "ab");
    assigned_free(&test);

    test = assigned_create("search", ROW "mission: {objective: makespan}\n");
    assert_task(&test, 0, "a");
    assert_task(&test, 1, "b");
    assigned_free(&test);
}
END_TEST

START_TEST(courses_are_refined_beyond_those_on_offer)
{
    // The targets lie on a line that is none of the courses on offer.
    Assigned test =
        assigned_create("search", FLAT "vehicles:\n"
                                       "- {id: u, start: {position: [0, 0, 0]}, end: {position: "
                                       "[120, 35, 0]}, speed: 1, turn_radius: 30}\n"
                                       "targets:\n"
                                       "- {id: a, position: [24, 7, 0]}\n"
                                       "- {id: b, position: [72, 21, 0]}\n");
    assert_task(&test, 0, "ab");
    ck_assert(errand_of(&test, 0, 1)->chosen);
    ck_assert_double_eq_tol(errand_of(&test, 0, 1)->pass.entry.yaw, atan2(7, 24), radians(0.2));
    assert_time(&test, 1, 75);
    assigned_free(&test);
}
END_TEST

START_TEST(a_course_is_left_free_behind_an_obstacle)
{
    Assigned test = assigned_create(
        "search", FLAT "vehicles:\n"
                       "- {id: u, start: {position: [0, 0, 0]}, end: {position: [900, 0, 0]}, "
                       "speed: 10, turn_radius: 30}\n"
                       "obstacles: [{id: mast, cylinder: {center: [50, 0], radius: 10}}]\n"
                       "targets: [{id: a, position: [100, 0, 0]}]\n");
    assert_task(&test, 0, "a");
    ck_assert(!errand_of(&test, 0, 0)->chosen);
    assigned_free(&test);
}
END_TEST

START_TEST(a_target_cut_from_two_tours_is_placed_once)
{
    Assigned test = assigned_create(
        "search",
        "airspace: {floor: 40, ceiling: 120}\n"
        "vehicles:\n"
        "- {id: u, start: {position: [-900, 0, 60]}, " NIMBLE ", camera: {gimbal: true}}\n"
        "- {id: v, start: {position: [900, 0, 60]}, " NIMBLE ", camera: {gimbal: true}}\n"
        "targets:\n"
        "- {id: a, position: [0, 0, 0], views: 2, sensing: {range: [40, 150]}}\n"
        "- {id: b, position: [-800, 0, 0], decay: 0.01}\n"
        "- {id: c, position: [800, 0, 0], decay: 0.01}\n");
    assert_task(&test, 0, "ba");
    assert_task(&test, 1, "ca");
    assigned_free(&test);
}
END_TEST

SUITE("assign_ties", a_route_fixes_the_targets_and_their_order,
      a_leg_counts_from_the_end_of_the_visit_before, after_holds_across_vehicles_by_windows,
      after_needs_no_window_on_one_vehicle_and_fails_with_its_leader,
      views_are_at_one_moment_from_sides_far_enough_apart,
      distance_shares_a_way_and_makespan_shares_the_work, courses_are_refined_beyond_those_on_offer,
      a_course_is_left_free_behind_an_obstacle, a_target_cut_from_two_tours_is_placed_once)
