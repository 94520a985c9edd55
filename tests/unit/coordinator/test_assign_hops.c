// The times of hops, against geometry worked by hand.
#include "coordinator/assign/hop.h"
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
    return hop_estimate(envelope, from, to, 0, NAN).cruising;
}

START_TEST(turns_are_counted_at_each_end_that_has_a_yaw)
{
    // A quarter turn and 200 m, forwards and backwards; then with two quarter turns; then none.
    double quarter = 40 * PI / 2;
    Hop hop = hop_estimate(&AEROPLANE, pose(0, 0, 0), pose(40, 240, NAN), 0, NAN);
    ck_assert_double_eq_tol(hop.cruising, (quarter + 200) / 20, 1e-9);
    ck_assert_double_eq_tol(angle_signed(hop.yaw), PI / 2, 1e-9);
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
    // At 30 degrees, 300 m of height take 600 m of path and a little for the pulls.
    Pose above = {.position = {100, 0, 300}, .yaw = NAN};
    double time = cruising(&AEROPLANE, pose(0, 0, 0), above);
    ck_assert_double_gt(time, 30);
    ck_assert_double_lt(time, 32);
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

START_TEST(a_slow_start_and_a_detour_cost_time)
{
    // From 15 to 25 m/s takes 5 s and 100 m, which leaves 1,000 m with the detour.
    Hop hop = hop_estimate(&AEROPLANE, pose(0, 0, 0), pose(1000, 0, NAN), 100, 15);
    ck_assert_double_eq_tol(hop.budgets[TEMPO_FULL], 45, 1e-9);
    hop = hop_estimate(&AEROPLANE, pose(0, 0, 0), pose(1000, 0, NAN), INFINITY, 15);
    ck_assert(isinf(hop.budgets[TEMPO_FULL]));
}
END_TEST

SUITE("assign_hops", turns_are_counted_at_each_end_that_has_a_yaw, wind_helps_and_hinders,
      a_steep_climb_takes_longer_than_its_distance,
      a_multirotor_stops_unless_its_acceleration_is_infinite, a_slow_start_and_a_detour_cost_time)
