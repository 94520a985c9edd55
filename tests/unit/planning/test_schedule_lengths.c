// Set times between close poses: every length that can be flown is found, and the gap is reported.
#include "agent/planning/shape/steer.h"
#include "agent/planning/timing/schedule.h"
#include "outing.h"

#include <string.h>

#define RADIUS 40.0 // m, the field's aeroplane's
#define SPEED 20.0  // m/s

static const Pose HERE = {{0, 0, 100}, 0, 0};

static Outing open_air(bool one_speed)
{
    Outing outing = outing_make(field_aeroplane(HERE, HERE), -INFINITY, INFINITY, 1);
    if (one_speed)
        outing.vehicle.performance.slowest = outing.vehicle.performance.fastest = SPEED;
    return outing;
}

static Leg leg_of(Outing *outing)
{
    RouteRequest request = outing_request(outing);
    return (Leg){.surroundings = request.surroundings,
                 .envelope = request.envelope,
                 .from = request.from,
                 .airspeed = SPEED,
                 .random = outing->random};
}

// Times the shortest path to a pose, and asserts that what is returned is right.
static bool arrives(Outing *outing, Leg leg, Pose to, double time)
{
    leg.to = to;
    leg.window = (Interval){time, time};
    Path path = {0};
    Trajectory *flown = &outing->plan.trajectory;
    ck_assert(steer_between(leg.from.pose, to, leg.envelope.agility, PROFILE_EVEN, &path));
    bool done = schedule_path(&leg, &path, (Tactics){0}, flown, &outing->setback);
    ARRAY_FREE(&path);
    if (!done)
        return false;

    Error error = {0};
    Pose end = path_end(&flown->path);
    bool right = verifier_pass(&leg.surroundings, &outing->vehicle.performance, outing->wind, flown,
                               0, &error) &&
                 fabs(trajectory_last_time(flown) - time) <= ON_TIME &&
                 vec3_distance(end.position, to.position) < 1e-4 && fabs(end.pitch) < 1e-5 &&
                 (leg.any_end_yaw || fabs(angle_signed(end.yaw - to.yaw)) < 1e-5);
    ck_assert_msg(right, "at %f s: %s", time, error.message);
    return true;
}

// The witness that a length can be flown: a few random arcs and straights, most at the limit.
static Pose wander(Random *random, double radius, double *length)
{
    Pose pose = HERE;
    double longest = radius * random_uniform(random, 0.3, 4);
    *length = 0;
    for (int pieces = 2 + random_below(random, 5); pieces > 0; pieces--) {
        Segment piece = {.start = pose, .length = random_uniform(random, 0, longest)};
        piece.turn = clamp(random_uniform(random, -2, 2), -1, 1) / radius;
        pose = segment_pose(&piece, piece.length);
        *length += piece.length;
    }
    return pose;
}

START_TEST(every_level_length_that_has_been_flown_is_found)
{
    Outing outing = open_air(true);
    Leg leg = leg_of(&outing);
    int missed = 0;
    for (int i = 0; i < 3000; i++) {
        double length;
        Pose to = wander(outing.random, RADIUS, &length);
        leg.any_end_yaw = i % 4 == 0;
        missed += !arrives(&outing, leg, to, length / SPEED);
    }
    ck_assert_int_eq(missed, 0);
    outing_free(&outing);
}
END_TEST

START_TEST(every_length_that_has_been_flown_in_a_climb_is_found)
{
    Outing outing = open_air(true);
    Leg leg = leg_of(&outing);
    Path side = {0};
    int missed = 0;
    for (int i = 0; i < 1000; i++) {
        // A track of turns that leave a tenth of the curvature spare, under a climb that fits it.
        double track;
        Pose to = wander(outing.random, 1.1 * RADIUS, &track);
        if (vec3_distance(to.position, HERE.position) >= 8 * RADIUS)
            continue;
        to.position.z +=
            random_uniform(outing.random, -1, 1) * steer_reach(track, leg.envelope.agility);
        side.count = 0;
        ck_assert(steer_between(HERE, (Pose){.position = {track, 0, to.position.z}},
                                leg.envelope.agility, PROFILE_EVEN, &side));
        missed += !arrives(&outing, leg, to, path_length(&side) / SPEED);
    }
    ck_assert_int_eq(missed, 0);
    ARRAY_FREE(&side);
    outing_free(&outing);
}
END_TEST

START_TEST(the_gap_on_a_straight_is_where_geometry_puts_it)
{
    // Three touching arcs span the distance: with a short middle one, or else a whole circle more.
    Outing outing = open_air(true);
    Leg leg = leg_of(&outing);
    Pose to = {{2 * RADIUS, 0, 100}, 0, 0};
    double before = 4 * RADIUS * asin(0.5) / SPEED;
    double after = (2 + TAU) * RADIUS / SPEED;
    ck_assert(arrives(&outing, leg, to, before));
    ck_assert(!arrives(&outing, leg, to, before + 0.01));
    ck_assert(!arrives(&outing, leg, to, after - 0.01));
    ck_assert_double_eq_tol(outing.setback.earliest, after + 0.005, 0.005);
    ck_assert_ptr_nonnull(strstr(outing.setback.error.message, "4.1888 s and 16.57 s"));
    ck_assert(arrives(&outing, leg, to, after));
    outing_free(&outing);
}
END_TEST

START_TEST(a_time_is_kept_or_refused_with_two_that_work)
{
    int gaps = 0;
    for (int kind = 0; kind < 8; kind++) {
        Outing outing = open_air(kind % 2);
        outing.wind = kind / 2 % 2 ? (Vec3){2, -3, 0} : (Vec3){0};
        Leg leg = leg_of(&outing);
        leg.any_end_yaw = kind / 4;
        for (int i = 0; i < 100; i++) {
            double length;
            Pose to = wander(outing.random, 3 * RADIUS, &length);
            to.position = vec3_lerp(HERE.position, to.position, 0.4);
            double time = (0.4 * length + random_uniform(outing.random, 0, 9 * RADIUS)) / SPEED;
            if (arrives(&outing, leg, to, time) || outing.setback.cause == CAUSE_LATE)
                continue;

            gaps++;
            const char *times = strstr(outing.setback.error.message, "work are ");
            ck_assert_msg(times, "%s", outing.setback.error.message);
            double before = strtod(times + strlen("work are "), NULL);
            double after = outing.setback.earliest;
            ck_assert(before < time && time < after);
            ck_assert(arrives(&outing, leg, to, before) && arrives(&outing, leg, to, after));
        }
        outing_free(&outing);
    }
    ck_assert_int_ge(gaps, 50);
}
END_TEST

START_TEST(a_window_is_entered_as_soon_as_may_be)
{
    // Turning about in place takes 7/6 of a circle, and any longer time can be kept.
    Pose ends[] = {{HERE.position, PI, 0}, {{2 * RADIUS, 0, 100}, 0, 0}};
    double opens[] = {16, 10};
    double arrivals[] = {16, 16.57};
    for (int i = 0; i < COUNT_OF(ends); i++) {
        Outing outing = open_air(true);
        Leg leg = leg_of(&outing);
        leg.window = (Interval){opens[i], INFINITY};
        Path path = {0};
        Trajectory *flown = &outing.plan.trajectory;
        ck_assert(steer_between(HERE, ends[i], leg.envelope.agility, PROFILE_EVEN, &path));
        ck_assert(schedule_path(&leg, &path, (Tactics){0}, flown, &outing.setback));
        ck_assert_double_eq_tol(trajectory_last_time(flown), arrivals[i], 1e-3);
        ARRAY_FREE(&path);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_route_reports_the_gap_whatever_its_planner)
{
    char *planners[] = {"auto", "temporal_rdt", "vertex_greedy", "vertex_exact"};
    for (int i = 0; i < COUNT_OF(planners); i++) {
        Outing outing = open_air(true);
        outing.vehicle.planner = planners[i];
        outing.vehicle.end.pose.position.x = 2 * RADIUS;
        outing.vehicle.end.at = 10;
        ck_assert(!outing_plan(&outing));
        ck_assert_double_eq_tol(outing.setback.earliest, 16.57, 1e-9);
        outing.vehicle.end.at = outing.setback.earliest;
        outing_assert_planned(&outing);
        outing_free(&outing);
    }
}
END_TEST

SUITE("schedule lengths", every_level_length_that_has_been_flown_is_found,
      every_length_that_has_been_flown_in_a_climb_is_found,
      the_gap_on_a_straight_is_where_geometry_puts_it, a_time_is_kept_or_refused_with_two_that_work,
      a_window_is_entered_as_soon_as_may_be, a_route_reports_the_gap_whatever_its_planner)
