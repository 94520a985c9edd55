// Guidance and the simulated airframe in closed loop: the envelope's margins hold.
//
// With SKEIN_FLIGHTS set, each vehicle flies that many plans in each weather, and the worst
// figures are printed.
#include "agent/guidance.h"
#include "agent/planning/timing/pace.h"
#include "core/base/angle.h"
#include "sim/craft.h"
#include "tests/support/stunt.h"
#include "tests/support/suite.h"
#include "tests/support/usage.h"

#include <stdio.h>

#define FLIGHTS 6 // for each vehicle and weather
#define ROOM 0.85 // of a margin, that so few flights may use

typedef struct Kind {
    const char *name;
    Performance performance;
    double wind_scale; // of the weathers below, that it can fly in
} Kind;

static const Kind KINDS[] = {
    {"aeroplane", {15, 20, 25, 40, PI / 12, 2, 0}, 1},
    {"agile", {15, 25, 35, 35, PI / 6, 4, 0}, 2},
    {"large", {45, 60, 75, 300, PI / 12, 2, 0}, 1},
    {"steady", {20, 20, 20, 30, PI / 12, 2, 0}, 0.15},
    {"tiny", {1, 1, 1, 1, PI / 4, 2, 0}, 0.007},
    {"sluggish", {1, 1, 1, 20, PI / 12, 2, 0}, 0.005},
    {"no radius", {8, 12, 16, 0, PI / 12, 3, 0}, 0.5},
    {"multirotor", {0, 8, 12, 0, PI / 12, 2, 0}, 1},
    {"racer", {0, 10, 15, 0, PI / 12, INFINITY, 0}, 1},
};

typedef struct Weather {
    const char *name;
    Conditions conditions;
} Weather;

static const Weather WEATHERS[] = {
    {"calm", {.gust = 0}},
    {"noise", {.position_sigma = 0.5, .attitude_sigma = 0.0035}},
    {"drift", {.position_sigma = 0.5, .attitude_sigma = 0.0035, .drift = 30}},
    {"forecast", {.forecast = {3, 4, 0.3}}},
    {"unforecast", {.wind_error = 3}},
    {"gusts", {.gust = 0.7, .position_sigma = 0.5, .attitude_sigma = 0.0035}},
    {"all", {{2, -1, 0}, false, 1, 0.7, 0.5, 0.0035, 10}},
};

static const Airspace OPEN = {.floor = -INFINITY, .ceiling = INFINITY};

/// A vehicle, its guidance and a random plan.
typedef struct Sortie {
    Vehicle vehicle;
    Truth truth;
    Envelope envelope;
    Trajectory plan;
    Guidance guidance;
    Craft *craft;
    Flight flight;
} Sortie;

/// The greatest distances from a plan, in metres.
typedef struct Stray {
    double any, vertical;
} Stray;

static Sortie sortie_make(const Kind *kind, Conditions conditions, int seed)
{
    conditions.forecast = vec3_scale(conditions.forecast, kind->wind_scale);
    conditions.wind_error *= kind->wind_scale;
    conditions.gust *= kind->wind_scale;
    Sortie sortie = {.vehicle.performance = kind->performance};
    Error error = {0};
    ck_assert_msg(envelope_derive(&kind->performance, &conditions, &sortie.envelope, &error),
                  "%s: %s", kind->name, error.message);

    // The wind is as far from the forecast as it may be.
    Random *random = random_create(seed, "sortie", 0);
    Vec3 off = vec3_from_angles(random_uniform(random, 0, TAU), 0.25 * (seed % 3 - 1));
    sortie.truth = (Truth){.wind = vec3_add_scaled(conditions.forecast, conditions.wind_error, off),
                           .gust = conditions.gust,
                           .position_sigma = conditions.position_sigma,
                           .attitude_sigma = conditions.attitude_sigma,
                           .drift = conditions.drift};
    sortie.vehicle.start.time = random_uniform(random, 0, 1);
    sortie.plan = stunt_make(&sortie.envelope, sortie.vehicle.start.time, 6, random);
    sortie.guidance = guidance_make(&kind->performance, &sortie.envelope, &OPEN);
    sortie.craft = craft_create(&sortie.vehicle, &sortie.truth, seed, 0, TICK);
    random_destroy(random);
    return sortie;
}

static void sortie_free(Sortie *sortie)
{
    trajectory_free(&sortie->plan);
    craft_destroy(sortie->craft);
    ARRAY_FREE(&sortie->flight);
}

static void fly_until(Sortie *sortie, double time)
{
    for (Telemetry now = craft_telemetry(sortie->craft); now.time < time;
         now = craft_telemetry(sortie->craft)) {
        Command command = guidance_steer(&sortie->guidance, &now, &sortie->plan, 1);
        craft_advance(sortie->craft, &command, &sortie->plan, &sortie->flight);
    }
}

/// Flies the plan, and on into the second lap of its hold.
static void fly(Sortie *sortie)
{
    fly_until(sortie, trajectory_last_time(&sortie->plan) + 10);
}

static Stray stray_since(const Sortie *sortie, double time)
{
    Stray stray = {0};
    ARRAY_EACH (const Sample, sample, &sortie->flight) {
        if (sample->time < time)
            continue;
        Vec3 error = vec3_sub(sample->position,
                              trajectory_motion(&sortie->plan, sample->time).pose.position);

        stray = (Stray){greatest(stray.any, vec3_length(error)),
                        greatest(stray.vertical, fabs(error.z))};
    }
    ck_assert(isfinite(stray.any));
    return stray;
}

/// Asserts the vehicle's own limits, with the trim of a constant-speed aircraft.
static void assert_within_limits(const Sortie *sortie)
{
    Performance limits = sortie->vehicle.performance;
    if (limits.slowest == limits.fastest) {
        limits.slowest *= 0.96;
        limits.fastest *= 1.04;
    }
    Usage usage = usage_measure(&sortie->flight, sortie->truth.wind);
    if (sortie->truth.gust > 0)
        ck_assert_double_le(usage.fastest, limits.fastest + 4 * sortie->truth.gust);
    else
        usage_assert_within(usage, &limits, 0.003);
}

static void assert_tube_holds(const Kind *kind, const Weather *weather, int flights)
{
    Stray worst = {0};
    Envelope envelope = {0};
    double hours = 0;
    for (int seed = 0; seed < flights; seed++) {
        Sortie sortie = sortie_make(kind, weather->conditions, seed);
        fly(&sortie);
        assert_within_limits(&sortie);
        Stray stray = stray_since(&sortie, 0);
        worst = (Stray){greatest(worst.any, stray.any), greatest(worst.vertical, stray.vertical)};
        envelope = sortie.envelope;
        hours += sortie.flight.count * TICK / 3600;
        sortie_free(&sortie);
    }

    if (flights > FLIGHTS) {
        printf("%-10s %-10s %5.1f h, radius %5.1f m: %5.2f of %5.2f m, vertically %.2f of %.2f m\n",
               kind->name, weather->name, hours, envelope.agility.radius, worst.any,
               envelope.margin, worst.vertical, envelope.vertical_margin);
        fflush(stdout);
    }
    double room = flights > FLIGHTS ? 1 : ROOM;
    ck_assert_msg(worst.any <= room * envelope.margin &&
                      worst.vertical <= room * envelope.vertical_margin,
                  "%s in %s strays %.2f m, and %.2f m vertically", kind->name, weather->name,
                  worst.any, worst.vertical);
}

START_TEST(every_vehicle_stays_in_its_tube_in_every_weather)
{
    const char *asked = getenv("SKEIN_FLIGHTS");
    int flights = asked ? (int)strtol(asked, NULL, 10) : FLIGHTS;
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++)
        for (int weather = 0; weather < COUNT_OF(WEATHERS); weather++)
            assert_tube_holds(&KINDS[kind], &WEATHERS[weather], flights);
}
END_TEST

START_TEST(paths_as_the_planners_pace_them_are_flown_to_their_exit)
{
    for (int i = 0; i < COUNT_OF(KINDS) * COUNT_OF(WEATHERS); i++) {
        Sortie sortie = sortie_make(&KINDS[i / COUNT_OF(WEATHERS)],
                                    WEATHERS[i % COUNT_OF(WEATHERS)].conditions, i);
        Pace pace = {.time = sortie.vehicle.start.time,
                     .speed = NAN,
                     .airspeed = sortie.envelope.fastest,
                     .early_distance = path_length(&sortie.plan.path) / 3,
                     .early_airspeed = sortie.envelope.cruise};
        ARRAY_FREE(&sortie.plan.knots);
        pace_path(&sortie.plan, &sortie.envelope, pace);
        fly(&sortie);
        ck_assert(craft_exited(sortie.craft));
        ck_assert_double_le(stray_since(&sortie, 0).any, ROOM * sortie.envelope.margin);
        assert_within_limits(&sortie);
        sortie_free(&sortie);
    }
}
END_TEST

/// Flies a plan that touches both the floor and the ceiling, if the band has room for the margins.
static void assert_band_holds(const Kind *kind, const Weather *weather, int seed)
{
    Sortie sortie = sortie_make(kind, weather->conditions, seed);
    Extent extent = trajectory_extent(&sortie.plan);
    Airspace band = {.floor = extent.low.z};
    band.ceiling = greatest(extent.high.z, band.floor + 2 * sortie.envelope.vertical_margin);
    sortie.guidance = guidance_make(&kind->performance, &sortie.envelope, &band);
    fly(&sortie);

    // One that starts on the floor needs time to leave it.
    Interval flown = {INFINITY, -INFINITY};
    ARRAY_EACH (const Sample, sample, &sortie.flight)
        if (sample->time > sortie.guidance.notice)
            flown = (Interval){least(flown.low, sample->position.z),
                               greatest(flown.high, sample->position.z)};
    ck_assert_msg(flown.low >= band.floor && flown.high <= band.ceiling, "%s in %s leaves its band",
                  kind->name, weather->name);
    ck_assert_double_le(stray_since(&sortie, 0).any, sortie.envelope.margin);
    sortie_free(&sortie);
}

START_TEST(a_plan_along_the_floor_and_the_ceiling_is_flown_between_them)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++)
        for (int weather = 0; weather < COUNT_OF(WEATHERS); weather++)
            for (int seed = 0; seed < 3; seed++)
                assert_band_holds(&KINDS[kind], &WEATHERS[weather], seed);
}
END_TEST

/// Replaces what follows the plan's first `time` seconds with a straight line to an exit.
static Trajectory straight_after(const Trajectory *plan, double time, double duration)
{
    Motion motion = trajectory_motion(plan, time);
    Trajectory first = {0}, line = {0};
    trajectory_part(plan, trajectory_start_time(plan), time, &first);
    trajectory_add_waypoint(&line, time, motion.pose.position);
    trajectory_add_waypoint(&line, time + duration,
                            vec3_add_scaled(motion.pose.position, duration, motion.velocity));
    trajectory_append(&first, &line);
    trajectory_free(&line);
    return first;
}

START_TEST(a_swap_ahead_of_the_look_ahead_leaves_no_trace)
{
    for (int seed = 0; seed < 10; seed++) {
        Sortie whole = sortie_make(&KINDS[2], WEATHERS[1].conditions, seed);
        Sortie swapped = sortie_make(&KINDS[2], WEATHERS[1].conditions, seed);
        trajectory_free(&swapped.plan);
        swapped.plan = straight_after(&whole.plan, 30 + GUIDANCE_LOOK_AHEAD, 60);
        fly_until(&swapped, 30);
        trajectory_assign(&swapped.plan, &whole.plan);
        fly_until(&swapped, 35);
        fly_until(&whole, 35);
        assert_near(craft_sample(swapped.craft).position, craft_sample(whole.craft).position, 1e-6);
        sortie_free(&whole);
        sortie_free(&swapped);
    }
}
END_TEST

START_TEST(a_vehicle_far_from_its_plan_says_so_and_returns)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        // The plan jumps by two seconds of flight.
        Sortie sortie = sortie_make(&KINDS[kind], WEATHERS[0].conditions, 1);
        double cruise = sortie.envelope.cruise, start = sortie.vehicle.start.time;
        Vec3 jump = vec3_scale(vec3_from_angles(1, 0.2), 2 * cruise);
        for (int leg = 0; leg < 2; leg++) {
            Vec3 from = vec3_scale(jump, leg);
            trajectory_free(&sortie.plan);
            trajectory_add_waypoint(&sortie.plan, start, from);
            trajectory_add_waypoint(&sortie.plan, start + 200,
                                    vec3_add(from, (Vec3){200 * cruise, 0, 0}));
            fly_until(&sortie, leg == 0 ? 5 : 5 + TICK / 2);
        }
        ck_assert_double_eq_tol(sortie.guidance.deviation, 2 * cruise, 0.01 * cruise);
        fly_until(&sortie, 120);
        ck_assert_double_le(stray_since(&sortie, 100).any, 0.01 * cruise);
        assert_within_limits(&sortie);
        sortie_free(&sortie);
    }
}
END_TEST

START_TEST(it_finds_the_wind_and_filters_the_position)
{
    Conditions conditions = {.wind_error = 3, .gust = 0.3, .position_sigma = 2};
    Sortie sortie = sortie_make(&KINDS[0], conditions, 1);
    fly_until(&sortie, 60);
    Telemetry now = craft_telemetry(sortie.craft);
    guidance_steer(&sortie.guidance, &now, &sortie.plan, 1);
    assert_near(sortie.guidance.wind, sortie.truth.wind, 0.4);
    assert_near(sortie.guidance.position, craft_sample(sortie.craft).position, 1);
    sortie_free(&sortie);
}
END_TEST

SUITE("guidance", every_vehicle_stays_in_its_tube_in_every_weather,
      paths_as_the_planners_pace_them_are_flown_to_their_exit,
      a_plan_along_the_floor_and_the_ceiling_is_flown_between_them,
      a_swap_ahead_of_the_look_ahead_leaves_no_trace,
      a_vehicle_far_from_its_plan_says_so_and_returns, it_finds_the_wind_and_filters_the_position)
