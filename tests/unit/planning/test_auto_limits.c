// The `auto` planner at the edge of what can be done, and its reasons for refusing what cannot.
#include "agent/planning/timing/timetable.h"
#include "outing.h"

#include <string.h>

// An aeroplane at one altitude, from the west to the origin, with the default clearance of 10 m.
static Outing eastward(void)
{
    return outing_make(field_aeroplane((Pose){{-900, 0, 50}, 0, 0}, (Pose){{0, 0, 50}, NAN, 0}), 50,
                       50, 1);
}

static void add_wall(Outing *outing, double west, double south, double east, double north)
{
    field_add_box(&outing->world, (Vec2){west, south}, (Vec2){east, north}, -INFINITY, INFINITY);
}

// A yard round the origin, with a gap in its north wall.
static void add_yard(Outing *outing, double gap)
{
    add_wall(outing, -210, -210, -200, 210);
    add_wall(outing, 200, -210, 210, 210);
    add_wall(outing, -210, -210, 210, -200);
    add_wall(outing, -210, 200, 0, 210);
    add_wall(outing, gap, 200, 210, 210);
}

static void assert_refused(Outing *outing, Cause cause, const char *words)
{
    ck_assert(!outing_plan(outing));
    ck_assert_msg(strstr(outing->setback.error.message, words), "%s",
                  outing->setback.error.message);
    ck_assert_int_eq(outing->setback.cause, cause);
    outing_free(outing);
}

START_TEST(a_gap_is_flown_if_it_is_wide_enough_and_measured_if_not)
{
    Outing outing = eastward();
    add_yard(&outing, 20.5);
    outing_assert_planned(&outing);
    outing_free(&outing);

    outing = eastward();
    add_yard(&outing, 19.5);
    outing_add_target(&outing, (Vec2){-600, 100}, 0, INFINITY);
    assert_refused(&outing, CAUSE_BLOCKED,
                   "its end: there is no clear path to it: it is walled in: the widest gap, "
                   "between box and box, is 19.5 m, and 20.0 m are needed");
}
END_TEST

START_TEST(a_start_that_is_walled_in_is_named)
{
    Outing outing = eastward();
    add_yard(&outing, 0);
    outing.vehicle.start.pose.position.x = 0;
    outing.vehicle.end.pose.position.x = 900;
    assert_refused(&outing, CAUSE_BLOCKED, "the vehicle is walled in");
}
END_TEST

START_TEST(a_target_that_is_walled_in_is_left_out_alone)
{
    Outing outing = eastward();
    add_yard(&outing, 0);
    outing.vehicle.end.pose.position.x = 900;
    outing_add_target(&outing, (Vec2){-600, 100}, 0, INFINITY);
    outing_add_target(&outing, (Vec2){0, 0}, 0, INFINITY);
    outing_assert_planned(&outing);
    ck_assert_int_eq(outing.plan.visits.count, 1);
    ck_assert_ptr_nonnull(strstr(outing.plan.skips.items[0].reason, "walled in"));
    outing_free(&outing);
}
END_TEST

START_TEST(a_bend_that_is_too_tight_is_named)
{
    // Behind the gap a baffle makes a right angle that is 24 m wide.
    Outing outing = eastward();
    add_yard(&outing, 24);
    add_wall(&outing, -10, 166, 150, 176);
    add_wall(&outing, -10, 166, 0, 300);
    add_wall(&outing, 24, 200, 34, 300);
    assert_refused(&outing, CAUSE_BLOCKED, "too tight for a turn radius of 40 m");
}
END_TEST

START_TEST(a_slope_that_is_too_steep_is_named)
{
    Outing level = outing_make(
        field_aeroplane((Pose){{-900, 0, 50}, 0, 0}, (Pose){{0, 0, 80}, NAN, 0}), 0, 150, 1);
    level.vehicle.performance.climb_angle = 0;
    assert_refused(&level, CAUSE_BLOCKED, "30 m away in height");

    // A wind leaves a plan less than the whole climb angle.
    Outing windy = outing_make(
        field_aeroplane((Pose){{-900, 0, 50}, 0, 0}, (Pose){{0, 0, 80}, 0, radians(14)}), 0, 150,
        1);
    windy.vehicle.performance.climb_angle = radians(15);
    windy.wind = (Vec3){5, 0, 0};
    assert_refused(&windy, CAUSE_BLOCKED, "pitch of 14.0 degrees");
}
END_TEST

START_TEST(traffic_on_the_goal_is_waited_for_unless_there_is_no_time)
{
    Outing outing = eastward();
    field_add_traffic(&outing.world, 60, (Vec3){0, 0, 50}, (Vec3){0, 0, 50}, (Interval){0, 2000});
    outing_assert_planned(&outing);
    ck_assert_double_lt(outing.plan.arrival, 2060);
    outing.vehicle.end.by = 1999;
    assert_refused(&outing, CAUSE_TRAFFIC, "its end: traffic is over it");
}
END_TEST

START_TEST(a_multirotor_in_haste_rounds_its_corners)
{
    Outing outing =
        outing_make(field_multirotor((Vec3){-400, 0, 50}, (Vec3){400, 0, 50}), 50, 50, 1);
    add_wall(&outing, -50, -100, 50, 100);
    outing.task.hurry = true;
    outing_assert_planned(&outing);
    outing.vehicle.end.by = outing.plan.arrival - 2;
    outing_assert_planned(&outing);
    ck_assert_double_le(outing.plan.arrival, outing.vehicle.end.by + 0.01);
    outing_free(&outing);
}
END_TEST

START_TEST(a_timetable_finds_what_the_verifier_does)
{
    Outing outing = eastward();
    outing_assert_planned(&outing);
    const Trajectory *flight = &outing.plan.trajectory;

    // Of twenty movers that cross its track as it passes, every other one is high enough to miss.
    for (int i = 0; i < 20; i++) {
        double time = 3.3 + 2 * i;
        Vec3 at =
            vec3_add(trajectory_motion(flight, time).pose.position, (Vec3){0, 0, i % 2 ? 22 : 15});
        field_add_traffic(&outing.world, 20, vec3_add(at, (Vec3){0, -300, 0}),
                          vec3_add(at, (Vec3){0, 300, 0}), (Interval){time - 10, time + 10});
    }
    RouteRequest request = outing_request(&outing);
    Leg leg = {
        .surroundings = request.surroundings, .envelope = request.envelope, .from = request.from};
    Timetable timetable = timetable_make(&leg, trajectory_extent(flight), 60);
    Encounter encounter = timetable_meet(&timetable, flight);
    Conflict conflict = verifier_conflict(&leg.surroundings, flight, 0);
    ck_assert_int_eq(conflict.count, 10);
    ck_assert_int_eq(encounter.count, 10);
    ck_assert_double_eq_tol(encounter.time, conflict.time, timetable.step);
    ck_assert_double_eq_tol(encounter.depth, 10 * 0.25, 0.1);
    timetable_free(&timetable);
    outing_free(&outing);
}
END_TEST

SUITE("auto limits", a_gap_is_flown_if_it_is_wide_enough_and_measured_if_not,
      a_start_that_is_walled_in_is_named, a_target_that_is_walled_in_is_left_out_alone,
      a_bend_that_is_too_tight_is_named, a_slope_that_is_too_steep_is_named,
      traffic_on_the_goal_is_waited_for_unless_there_is_no_time,
      a_multirotor_in_haste_rounds_its_corners, a_timetable_finds_what_the_verifier_does)
