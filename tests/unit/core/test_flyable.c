// Each way in which a trajectory can be beyond a vehicle, beside one that is just within it.
#include "core/base/angle.h"
#include "core/verify/flyable.h"
#include "tests/support/draft.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

static const Performance PLANE = {15, 20, 25, 40, 0.25, 2, 0};
static const Performance ROTOR = {0, 8, 12, 0, PI / 2, 2, 0};
static const Vec3 CALM = {0, 0, 0};
static const Vec3 WESTERLY = {4, 0, 0};

// Asserts that a trajectory is refused with `reason`, or passed if that is NULL, and releases it.
static void expect(Trajectory trajectory, Performance can, Vec3 wind, const char *reason)
{
    Error error = {"passed"};
    bool passed = flyable(&trajectory, &can, wind, &error);
    assert_says(error.message, reason ? reason : "passed");
    ck_assert(passed == !reason);
    trajectory_free(&trajectory);
}

static Trajectory eastwards(double length, double first_speed, double last_speed)
{
    return sketch_ramp((Segment){.length = length}, first_speed, last_speed);
}

static Trajectory circling(double radius, double speed)
{
    Trajectory trajectory = eastwards(100, speed, speed);
    sketch_loiter(&trajectory, radius);
    return trajectory;
}

static Trajectory climbing(double pitch)
{
    return sketch_ramp((Segment){.start.pitch = pitch, .length = 100}, 20, 20);
}

START_TEST(limits_hold_in_still_air)
{
    expect(circling(40, 25), PLANE, CALM, NULL);
    expect(circling(39.99, 25), PLANE, CALM, "turn radius");
    expect(climbing(0.25), PLANE, CALM, NULL);
    expect(climbing(0.251), PLANE, CALM, "climb angle");
    expect(climbing(-0.251), PLANE, CALM, "climb angle");
    expect(eastwards(100, 15, 25), PLANE, CALM, NULL);
    expect(eastwards(99, 25, 15), PLANE, CALM, "acceleration");
    expect(eastwards(200, 15, 25.01), PLANE, CALM, "airspeed");
    expect(eastwards(200, 14.99, 25), PLANE, CALM, "airspeed");

    // The turn and the pull are each within the limit, but not together.
    Segment both = {.start.pitch = -0.2, .length = 20, .turn = 0.0152, .pull = 0.02};
    expect(sketch_ramp(both, 20, 20), PLANE, CALM, "turn radius");
}
END_TEST

START_TEST(limits_are_relative_to_the_air)
{
    expect(eastwards(100, 29, 29), PLANE, WESTERLY, NULL);
    expect(eastwards(100, 18, 18), PLANE, WESTERLY, "airspeed");
    expect(circling(70, 20), PLANE, WESTERLY, NULL);
    expect(circling(70, 22), PLANE, WESTERLY, "airspeed");
    expect(circling(55, 20), PLANE, WESTERLY, "turn radius");
    expect(climbing(0.19), PLANE, WESTERLY, NULL);
    expect(climbing(0.22), PLANE, WESTERLY, "climb angle");
    expect(eastwards(90, 29, 20), PLANE, WESTERLY, "acceleration");
}
END_TEST

START_TEST(a_limit_that_is_broken_only_between_knots_is_found)
{
    // Speeding up before a gale, the airspeed falls from 16 m/s to nothing and rises again.
    expect(eastwards(1000, 2, 34), PLANE, (Vec3){18, 0, 0}, "airspeed");

    // This turn is tightest where it levels off, at 2.04 m/s^2.
    Segment swoop = {.start.pitch = -0.5, .length = 100, .turn = 0.0178, .pull = 0.01};
    expect(sketch_ramp(swoop, 10, 10), ROTOR, CALM, "acceleration");
    expect(sketch_ramp(swoop, 9.8, 9.8), ROTOR, CALM, NULL);
}
END_TEST

// Two straights with a segment between them that turns by `angle` in next to no length.
static Trajectory dog_leg(double angle)
{
    Trajectory trajectory = eastwards(200, 20, 20);
    trajectory.path.items[0].length = 100;
    sketch_extend(&trajectory.path, 1e-7, angle / 1e-7, 0);
    sketch_extend(&trajectory.path, 100, 0, 0);
    return trajectory;
}

START_TEST(a_broken_path_is_refused_in_any_wind)
{
    for (int windy = 0; windy <= 1; windy++) {
        Vec3 wind = windy ? WESTERLY : CALM;
        expect(dog_leg(0), PLANE, wind, NULL);
        expect(dog_leg(0.5), PLANE, wind, "turn radius");

        const char *reasons[] = {"gap", "corner", "corner", "malformed", "malformed", "malformed"};
        for (int i = 0; i < COUNT_OF(reasons); i++) {
            Trajectory trajectory = dog_leg(0);
            Segment *first = trajectory.path.items, *last = first + 2;
            double *fields[] = {&last->start.position.y,  &last->start.yaw, &last->start.pitch,
                                &first->start.position.x, &first[1].offset, &first->start.pitch};
            const double changes[] = {0.01, 0.001, 0.001, NAN, -50, PI};
            *fields[i] += changes[i];
            expect(trajectory, PLANE, wind, reasons[i]);
        }
    }
}
END_TEST

static Trajectory timed(const Knot *knots, int count)
{
    Trajectory trajectory = eastwards(200, 20, 20);
    trajectory.knots.count = 0;
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&trajectory.knots, knots[i]);
    return trajectory;
}

START_TEST(a_broken_speed_profile_is_refused)
{
    Performance abrupt = PLANE;
    abrupt.acceleration = INFINITY;
    const Knot jump[] = {{0, 0, 20}, {5, 100, 20}, {5, 100, 25}, {9, 200, 25}};
    const Knot leap[] = {
        {0, 0, 20}, {0, 0, 1e10}, {1e-8, 100, 1e10}, {1e-8, 100, 25}, {4, 200, 25}};
    expect(timed(jump, 4), PLANE, CALM, "jump in speed");
    expect(timed(jump, 4), abrupt, CALM, NULL);
    expect(timed(leap, 5), abrupt, CALM, "jump in position");
    expect(timed(jump, 2), PLANE, CALM, "does not span");
    expect(timed((Knot[]){{0, 0, 20}, {9, 200, 20}}, 2), PLANE, CALM, "does not match");
    expect(timed((Knot[]){{0, 0, 20}, {NAN, 200, 20}}, 2), PLANE, CALM, "does not match");
    expect((Trajectory){0}, PLANE, CALM, "does not span");
}
END_TEST

static Trajectory holding(Trajectory trajectory, double time)
{
    trajectory.ending = ENDING_HOLD;
    trajectory.hold_time = time;
    return trajectory;
}

START_TEST(a_hold_must_close)
{
    Segment circle = {.length = TAU * 50, .turn = 1.0 / 50};
    expect(holding(sketch_ramp(circle, 20, 20), 0), PLANE, CALM, NULL);
    expect(holding(sketch_ramp(circle, 20, 20), 0.1), PLANE, CALM, "gap");
    expect(holding(sketch_ramp(circle, 20, 21), 0), PLANE, CALM, "jump in speed");
    expect(holding(sketch_ramp(circle, 20, 20), -5), PLANE, CALM, "outside");
    expect(holding(sketch_ramp(circle, 20, 20), NAN), PLANE, CALM, "outside");
    expect(holding(eastwards(100, 20, 20), 5), PLANE, CALM, "hover");
    expect(holding(eastwards(100, 20, 20), 5 - 1e-5), PLANE, CALM, "hover");
}
END_TEST

// Flies 25 m east and then 25 m north, turning the corner at a given speed.
static Trajectory cornering(double speed)
{
    Trajectory trajectory = eastwards(25, 8, speed);
    double time = trajectory_last_time(&trajectory);
    path_append(&trajectory.path, segment_line((Vec3){25, 0, 0}, (Vec3){25, 25, 0}, 0));
    ARRAY_PUSH(&trajectory.knots, (Knot){2 * time, 50, 8});
    return trajectory;
}

START_TEST(a_multirotor_hovers_and_stops_for_corners)
{
    expect(sketch_hover((Vec3){0}), ROTOR, WESTERLY, NULL);
    expect(sketch_hover((Vec3){0}), ROTOR, (Vec3){13, 0, 0}, "airspeed");
    expect(sketch_hover((Vec3){0}), PLANE, CALM, "hover");
    expect(holding(eastwards(25, 10, 0), 5), ROTOR, CALM, NULL);
    expect(cornering(0), ROTOR, CALM, NULL);
    expect(cornering(1), ROTOR, CALM, "corner");
    expect(circling(50, 10), ROTOR, CALM, NULL);
    expect(circling(49, 10), ROTOR, CALM, "acceleration");
}
END_TEST

SUITE("flyable", limits_hold_in_still_air, limits_are_relative_to_the_air,
      a_limit_that_is_broken_only_between_knots_is_found, a_broken_path_is_refused_in_any_wind,
      a_broken_speed_profile_is_refused, a_hold_must_close,
      a_multirotor_hovers_and_stops_for_corners)
