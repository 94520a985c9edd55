// The times of transits, against geometry worked by hand.
#include "coordinator/assign/model/transit.h"
#include "core/base/angle.h"
#include "tests/support/suite.h"

static const Envelope AEROPLANE = {
    .slowest = 15,
    .cruise = 20,
    .fastest = 25,
    .acceleration = 2,
    .agility = {.radius = 40, .climb = PI / 6},
};

static Pose pose(double x, double y, double yaw)
{
    return (Pose){.position = {x, y, 0}, .yaw = yaw};
}

static double cruising(const Envelope *envelope, Pose from, Pose to)
{
    Transit transit = transit_between(envelope, from, to);
    return transit_duration(envelope, &transit, TEMPO_CRUISE);
}

START_TEST(turns_are_counted_at_each_end_that_has_a_yaw)
{
    // A quarter turn and 200 m, forwards and backwards; then with two quarter turns; then none.
    double quarter = 40 * PI / 2;
    ck_assert_double_eq_tol(cruising(&AEROPLANE, pose(0, 0, 0), pose(40, 240, NAN)),
                            (quarter + 200) / 20, 1e-9);
    ck_assert_double_eq_tol(cruising(&AEROPLANE, pose(40, 240, NAN), pose(0, 0, PI)),
                            (quarter + 200) / 20, 1e-9);
    ck_assert_double_eq_tol(cruising(&AEROPLANE, pose(0, 0, 0), pose(0, 280, PI)),
                            (2 * quarter + 200) / 20, 1e-9);
    ck_assert_double_eq_tol(cruising(&AEROPLANE, pose(0, 0, NAN), pose(-300, 400, NAN)), 25, 1e-9);
}
END_TEST

START_TEST(wind_helps_and_hinders)
{
    Envelope envelope = AEROPLANE;
    envelope.wind = (Vec3){12, 0, 0};
    Pose origin = pose(0, 0, NAN);
    ck_assert_double_eq_tol(cruising(&envelope, origin, pose(320, 0, NAN)), 10, 1e-9);
    ck_assert_double_eq_tol(cruising(&envelope, origin, pose(-320, 0, NAN)), 40, 1e-9);
    ck_assert_double_eq_tol(cruising(&envelope, origin, pose(0, 320, NAN)), 20, 1e-9);
}
END_TEST

START_TEST(a_steep_climb_takes_longer_than_its_distance)
{
    // At 30 degrees, 300 m of height take 600 m of path, and the pulls less than half a turn more.
    Pose above = {.position = {100, 0, 300}, .yaw = NAN};
    double time = cruising(&AEROPLANE, pose(0, 0, 0), above);
    ck_assert_double_gt(time, 30);
    ck_assert_double_lt(time, 30 + 40 * PI / 20);

    // It is the very path that a planner flies.
    Path path = {0};
    above.yaw = 1;
    ck_assert(airplane_connect(pose(0, 0, 0), above, AEROPLANE.agility, PROFILE_EVEN, &path));
    ck_assert_double_eq_tol(cruising(&AEROPLANE, pose(0, 0, 0), above), path_length(&path) / 20,
                            1e-9);
    ARRAY_FREE(&path);
}
END_TEST

START_TEST(a_multirotor_stops_unless_its_acceleration_is_infinite)
{
    Envelope envelope = {
        .cruise = 10, .fastest = 10, .acceleration = 2, .agility.climb = PI / 2, .hovers = true};
    Pose origin = pose(0, 0, PI);
    ck_assert_double_eq_tol(cruising(&envelope, origin, pose(100, 0, NAN)), 15, 1e-9);
    ck_assert_double_eq_tol(cruising(&envelope, origin, pose(8, 0, NAN)), 4, 1e-9);
    ck_assert_double_eq(cruising(&envelope, origin, origin), 0);
    envelope.acceleration = INFINITY;
    ck_assert_double_eq_tol(cruising(&envelope, origin, pose(100, 0, NAN)), 10, 1e-9);
}
END_TEST

START_TEST(a_slow_start_and_a_slow_pass_cost_time)
{
    // From 15 to 25 m/s takes 5 s and 100 m, and so does the way back down.
    Transit transit = {.chord.x = 1000, .length = 1100, .entry_speed = 15};
    ck_assert_double_eq_tol(transit_duration(&AEROPLANE, &transit, TEMPO_FULL), 45, 1e-9);
    transit.exit_speed = 15;
    ck_assert_double_eq_tol(transit_duration(&AEROPLANE, &transit, TEMPO_FULL), 46, 1e-9);

    // In 32 m there is room only to reach 17 m/s and slow down again.
    transit.chord.x = transit.length = 32;
    ck_assert_double_eq_tol(transit_duration(&AEROPLANE, &transit, TEMPO_FULL), 2, 1e-9);
    transit.length = INFINITY;
    ck_assert(isinf(transit_duration(&AEROPLANE, &transit, TEMPO_FULL)));
}
END_TEST

SUITE("assign_hops", turns_are_counted_at_each_end_that_has_a_yaw, wind_helps_and_hinders,
      a_steep_climb_takes_longer_than_its_distance,
      a_multirotor_stops_unless_its_acceleration_is_infinite,
      a_slow_start_and_a_slow_pass_cost_time)
