// Trajectories: their timing, their parts, their holds and their bounds.
#include "core/base/angle.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

static Vec3 position_at(const Trajectory *trajectory, double time)
{
    return trajectory_motion(trajectory, time).pose.position;
}

static void assert_same_flight(const Trajectory *a, const Trajectory *b, double from, double to)
{
    for (int i = 0; i <= 40; i++) {
        Motion first = trajectory_motion(a, from + (to - from) * i / 40);
        Motion second = trajectory_motion(b, from + (to - from) * i / 40);
        assert_near(first.pose.position, second.pose.position, 1e-6);
        assert_near(first.velocity, second.velocity, 1e-6);
    }
}

START_TEST(motion_is_consistent_and_within_the_extent)
{
    Random *random = random_create(1, "motion", 0);
    for (int trial = 0; trial < 100; trial++) {
        Trajectory flight = sketch_flight(random, sketch_pose(random, 100, 50), ENDING_HOLD);
        Extent extent = trajectory_extent(&flight);
        ck_assert_double_finite(extent.acceleration);
        for (int i = 0; i < 50; i++) {
            double time = random_uniform(random, 0, 100);
            Motion now = trajectory_motion(&flight, time);
            Motion next = trajectory_motion(&flight, time + 1e-6);
            Vec3 at = now.pose.position;
            assert_near(vec3_scale(vec3_sub(next.pose.position, at), 1e6), now.velocity, 1e-3);
            assert_near(vec3_scale(vec3_sub(next.velocity, now.velocity), 1e6), now.acceleration,
                        1e-3);
            ck_assert(at.x >= extent.low.x && at.y >= extent.low.y && at.z >= extent.low.z - 1e-9);
            ck_assert(at.x <= extent.high.x && at.y <= extent.high.y &&
                      at.z <= extent.high.z + 1e-9);
            ck_assert_double_le(vec3_length(now.velocity), extent.speed + 1e-9);
            ck_assert_double_le(vec3_length(now.acceleration), extent.acceleration + 1e-9);
            if (time < trajectory_last_time(&flight))
                ck_assert_double_eq_tol(trajectory_time_at(&flight, now.distance), time, 1e-9);
        }
        trajectory_free(&flight);
    }
    random_destroy(random);
}
END_TEST

START_TEST(a_loiter_goes_round_for_ever)
{
    Trajectory flight = sketch_line((Vec3){-100, -50, 0}, (Vec3){0, -50, 0}, 20);
    sketch_loiter(&flight, 50);
    ck_assert_double_eq(trajectory_exit_time(&flight), INFINITY);
    for (int time = 5; time < 100000; time += 997) {
        double angle = (time - 5) * 20.0 / 50 - PI / 2;
        assert_near(position_at(&flight, time), vec3_scale(vec3_from_angles(angle, 0), 50), 1e-6);
    }
    trajectory_free(&flight);
}
END_TEST

START_TEST(parts_unroll_the_hold_and_join_up_again)
{
    Random *random = random_create(1, "parts", 0);
    Trajectory part = {0}, next = {0};
    for (int trial = 0; trial < 150; trial++) {
        Trajectory flight = sketch_flight(random, sketch_pose(random, 100, 50), ENDING_HOLD);
        double lap = trajectory_last_time(&flight) - flight.hold_time;
        double cut =
            trial % 2 ? random_uniform(random, 0, 100) : flight.hold_time + trial % 5 * lap;
        double from = random_uniform(random, 0, cut), to = cut + random_uniform(random, 0, 60);
        trajectory_part(&flight, from, cut, &part);
        trajectory_part(&flight, cut, to, &next);
        trajectory_append(&part, &next);
        ck_assert_double_eq_tol(trajectory_start_time(&part), from, 1e-9);
        ck_assert_double_eq_tol(trajectory_exit_time(&part), to, 1e-9);
        assert_same_flight(&part, &flight, from, to);
        trajectory_free(&flight);
    }
    trajectory_free(&part);
    trajectory_free(&next);
    random_destroy(random);
}
END_TEST

START_TEST(an_appended_hold_is_taken_over)
{
    Trajectory whole = sketch_line((Vec3){0}, (Vec3){100, 0, 0}, 20);
    Trajectory joined = {0};
    trajectory_assign(&joined, &whole);
    sketch_loiter(&whole, -40);
    Trajectory lap = {0};
    trajectory_part(&whole, 5, trajectory_last_time(&whole), &lap);
    lap.ending = ENDING_HOLD;
    lap.hold_time = 5;
    trajectory_append(&joined, &lap);
    assert_same_flight(&joined, &whole, 0, 500);
    trajectory_free(&whole);
    trajectory_free(&joined);
    trajectory_free(&lap);
}
END_TEST

START_TEST(a_hover_stands_still_however_its_time_was_rounded)
{
    Trajectory flight = sketch_ramp(segment_line((Vec3){0}, (Vec3){50, 0, 0}, 0), 10, 0);
    Trajectory part = {0};
    flight.ending = ENDING_HOLD;
    for (int rounding = -1; rounding <= 1; rounding++) {
        flight.hold_time = 10 + rounding * 1e-14;
        trajectory_part(&flight, 5, 100, &part);
        ck_assert_double_eq(trajectory_exit_time(&part), 100);
        assert_near(position_at(&part, 5), ((Vec3){37.5, 0, 0}), 1e-9);
        assert_near(position_at(&part, 60), ((Vec3){50, 0, 0}), 1e-9);
    }

    // This one starts a rounding error before the end of what it follows.
    Trajectory hover = sketch_hover((Vec3){50, 0, 0});
    hover.hold_time = hover.knots.items[0].time = nextafter(100, 0);
    trajectory_append(&part, &hover);
    ck_assert_double_eq(part.hold_time, trajectory_last_time(&part));
    trajectory_free(&hover);
    trajectory_free(&flight);
    trajectory_free(&part);
}
END_TEST

START_TEST(waypoints_are_flown_straight_and_steadily)
{
    // It waits, flies east, waits again, and rises.
    const Vec3 points[] = {{0, 0, 5}, {0, 0, 5}, {80, 0, 5}, {80, 0, 5}, {80, 0, 45}};
    Trajectory flight = {0};
    for (int i = 0; i < COUNT_OF(points); i++)
        trajectory_add_waypoint(&flight, 10 * (i + 1), points[i]);
    for (int i = 0; i + 1 < COUNT_OF(points); i++)
        assert_near(position_at(&flight, 10 * i + 12.5), vec3_lerp(points[i], points[i + 1], 0.25),
                    1e-9);
    assert_near(position_at(&flight, 0), points[0], 1e-9);
    assert_near(position_at(&flight, 99), points[4], 1e-9);
    ck_assert_double_eq(trajectory_time_at(&flight, 80), 30);
    ck_assert_double_eq(trajectory_extent(&flight).acceleration, INFINITY);
    trajectory_free(&flight);
}
END_TEST

START_TEST(a_vehicle_at_rest_faces_the_way_it_came)
{
    const Vec3 points[] = {{0, 0, 5}, {0, 8, 5}, {0, 8, 5}, {80, 8, 5}};
    Trajectory flight = {0};
    for (int i = 0; i < COUNT_OF(points); i++)
        trajectory_add_waypoint(&flight, 10 * i, points[i]);
    ck_assert_double_eq_tol(trajectory_motion(&flight, 15).pose.yaw, PI / 2, 1e-9);
    ck_assert_double_eq_tol(trajectory_motion(&flight, 20.1).pose.yaw, 0, 1e-9);
    trajectory_free(&flight);
}
END_TEST

START_TEST(a_jump_between_laps_makes_the_acceleration_infinite)
{
    Trajectory flight = sketch_ramp((Segment){.length = TAU * 50, .turn = 1.0 / 50}, 20, 1);
    ck_assert_double_finite(trajectory_extent(&flight).acceleration);
    flight.ending = ENDING_HOLD;
    ck_assert_double_eq(trajectory_extent(&flight).acceleration, INFINITY);
    trajectory_free(&flight);
}
END_TEST

SUITE("trajectory", motion_is_consistent_and_within_the_extent, a_loiter_goes_round_for_ever,
      parts_unroll_the_hold_and_join_up_again, an_appended_hold_is_taken_over,
      a_hover_stands_still_however_its_time_was_rounded, waypoints_are_flown_straight_and_steadily,
      a_vehicle_at_rest_faces_the_way_it_came, a_jump_between_laps_makes_the_acceleration_infinite)
