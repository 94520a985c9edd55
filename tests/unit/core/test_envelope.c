// The envelope: whatever a plan does within it, the vehicle can do in the real air.
#include "core/base/angle.h"
#include "core/fleet/envelope.h"
#include "tests/support/stunt.h"
#include "tests/support/suite.h"
#include "tests/support/usage.h"

static const Performance AEROPLANE = {15, 20, 25, 40, PI / 12, 2, 0};
static const Performance MULTIROTOR = {0, 8, 12, 0, PI / 12, 2, 0};

static Envelope derive(Performance performance, Conditions conditions)
{
    Envelope envelope;
    Error error = {0};
    ck_assert_msg(envelope_derive(&performance, &conditions, &envelope, &error), "%s",
                  error.message);
    return envelope;
}

static void assert_refused(Performance performance, Conditions conditions, const char *words)
{
    Envelope envelope;
    Error error;
    ck_assert(!envelope_derive(&performance, &conditions, &envelope, &error));
    ck_assert_ptr_nonnull(strstr(error.message, words));
}

/// What a random plan at the limits of an envelope uses, if it is flown exactly in a wind.
static Usage stunt_usage(const Envelope *envelope, Vec3 wind, Random *random)
{
    Trajectory plan = stunt_make(envelope, 0, 6, random);
    Flight flight = {0};
    for (int i = 0; i * TICK < trajectory_last_time(&plan); i++)
        ARRAY_PUSH(&flight, sample_of_trajectory(&plan, i * TICK, wind, envelope->hovers));
    Usage usage = usage_measure(&flight, wind);
    ARRAY_FREE(&flight);
    trajectory_free(&plan);
    return usage;
}

START_TEST(exact_still_air_gives_the_whole_performance)
{
    Envelope envelope = derive(AEROPLANE, (Conditions){.exact = true, .gust = 3, .wind_error = 9});
    ck_assert(envelope.slowest == 15 && envelope.cruise == 20 && envelope.fastest == 25);
    ck_assert(envelope.agility.radius == 40 && envelope.agility.climb == PI / 12);
    ck_assert(envelope.acceleration == 2 && !envelope.hovers);
    ck_assert(envelope.margin == 0 && envelope.vertical_margin == 0);
}
END_TEST

START_TEST(plans_stay_within_the_limits_in_any_wind_that_is_covered)
{
    const Performance vehicles[] = {AEROPLANE, MULTIROTOR, {8, 12, 16, 0, 0.5, 3, 0}};
    Random *random = random_create(1, "envelope", 0);
    for (int i = 0; i < 150; i++) {
        const Performance *limits = &vehicles[i % COUNT_OF(vehicles)];
        Conditions conditions = {.exact = i % 2 == 0};
        conditions.forecast = vec3_scale(vec3_from_angles(i, 0.1 * sin(i)),
                                         random_uniform(random, 0, 0.5 * limits->cruise));
        Vec3 wind = conditions.forecast;
        if (!conditions.exact)
            wind = vec3_add_scaled(wind, 0.1 * limits->cruise, vec3_from_angles(2 * i, 0.3));
        conditions.wind_error = wind_error_between(conditions.forecast, wind);

        Envelope envelope = derive(*limits, conditions);
        usage_assert_within(stunt_usage(&envelope, wind, random), limits, 0.005);
    }
    random_destroy(random);
}
END_TEST

START_TEST(the_radius_in_a_wind_is_not_much_wider_than_it_must_be)
{
    Envelope envelope = derive(AEROPLANE, (Conditions){.exact = true, .forecast = {3, 0, 0}});
    double downwind = 40 * square(1 + 3.0 / 15);
    ck_assert_double_ge(envelope.agility.radius, downwind);
    ck_assert_double_le(envelope.agility.radius, 1.1 * downwind);
}
END_TEST

START_TEST(a_common_aeroplane_gets_a_narrow_tube)
{
    Conditions conditions = {.position_sigma = 0.5, .attitude_sigma = radians(0.2)};
    Envelope envelope = derive(AEROPLANE, conditions);
    ck_assert_double_eq(envelope.cruise, 20);
    ck_assert_double_le(envelope.agility.radius, 48);
    ck_assert_double_le(envelope.margin, 3);
    ck_assert_double_le(envelope.vertical_margin, 1.5);
    ck_assert_double_ge(envelope.margin, 2 * envelope.vertical_margin);
}
END_TEST

START_TEST(cruise_moves_only_off_the_edge_of_a_wide_band)
{
    Envelope steady = derive((Performance){20, 20, 20, 30, 0.3, 2, 0}, (Conditions){0});
    ck_assert(steady.slowest == 20 && steady.cruise == 20 && steady.fastest == 20);
    Envelope flat_out = derive((Performance){15, 25, 25, 40, 0.3, 2, 0}, (Conditions){0});
    ck_assert_double_eq_tol(flat_out.cruise, 24, 1e-9);
}
END_TEST

START_TEST(vehicles_without_some_limit_get_one_only_where_they_need_it)
{
    Performance point = {0.5, 1.5, 2.5, 0, 0.3, INFINITY, 0};
    Envelope exact = derive(point, (Conditions){.exact = true});
    ck_assert(exact.agility.radius == 0 && isinf(exact.acceleration) && !exact.hovers);
    Envelope flown = derive(point, (Conditions){0});
    ck_assert(flown.agility.radius > 0 && isfinite(flown.acceleration));

    Envelope rotor = derive((Performance){0, 8, 12, 0, 0.3, INFINITY, 0}, (Conditions){0});
    ck_assert(rotor.hovers && rotor.slowest == 0 && rotor.agility.radius == 0);
    ck_assert(isfinite(rotor.acceleration));
    Envelope glider = derive((Performance){0, 20, 25, 40, 0.3, 2, 0}, (Conditions){.exact = true});
    ck_assert_double_gt(glider.slowest, 0);
}
END_TEST

START_TEST(what_cannot_be_flown_is_refused)
{
    assert_refused(AEROPLANE, (Conditions){.exact = true, .forecast = {24, 0, 0}}, "too strong");
    assert_refused(MULTIROTOR, (Conditions){.forecast = {0, 11, 0}}, "too strong");
    assert_refused(AEROPLANE, (Conditions){.wind_error = 6}, "off the forecast");
    assert_refused(AEROPLANE, (Conditions){.forecast = {0, 0, -5}}, "vertical");
    assert_refused((Performance){15, 20, 25, 40, 0, 2, 0}, (Conditions){.gust = 1},
                   "gusts may bring");
    assert_refused((Performance){20, 20, 20, 40, 0.3, 2, 0}, (Conditions){.wind_error = 2},
                   "a closer `forecast`");
    assert_refused((Performance){1, 1, 1, 1, 0.3, 2, 0}, (Conditions){.position_sigma = 3},
                   "steer");
}
END_TEST

START_TEST(ground_speed_closes_the_wind_triangle)
{
    Vec3 east = {1, 0, 0};
    ck_assert_double_eq_tol(wind_ground_speed((Vec3){0, 3, 0}, east, 5), 4, 1e-12);
    ck_assert_double_eq_tol(wind_ground_speed((Vec3){-1, 0, 3}, east, 5), 3, 1e-12);
}
END_TEST

SUITE("envelope", exact_still_air_gives_the_whole_performance,
      plans_stay_within_the_limits_in_any_wind_that_is_covered,
      the_radius_in_a_wind_is_not_much_wider_than_it_must_be, a_common_aeroplane_gets_a_narrow_tube,
      cruise_moves_only_off_the_edge_of_a_wide_band,
      vehicles_without_some_limit_get_one_only_where_they_need_it, what_cannot_be_flown_is_refused,
      ground_speed_closes_the_wind_triangle)
