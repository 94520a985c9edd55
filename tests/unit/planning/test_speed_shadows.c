// Shadows and speed intervals, against positions that are compared one by one.
#include "agent/planning/speed_rrt/speeds.h"
#include "outing.h"
#include "tests/support/sketch.h"

#define GRID 150 // points along each side of a diagram

static bool holds(Interval range, double value)
{
    return value >= range.low - 1e-9 && value <= range.high + 1e-9;
}

static bool listed(const IntervalArray *speeds, double speed)
{
    ARRAY_EACH (const Interval, interval, speeds)
        if (holds(*interval, speed))
            return true;
    return false;
}

static Sweep random_sweep(Random *random, double size, double rate)
{
    Sweep sweep = {.span.low = random_uniform(random, 0.2, 1) * size};
    sweep.span.high = sweep.span.low + size;
    sweep.rate = vec3_scale(vec3_unit(sketch_point(random, 1, 0.5)), rate);
    sweep.start = vec3_add_scaled(sketch_point(random, 30, 10), -size / 2, sweep.rate);
    return sweep;
}

// Sees that a shadow holds every point of a grid that is too close, and returns their count.
static int count_covered(Sweep edge, Sweep body, Separation rule, const Shadow *shadow,
                         Interval *speeds)
{
    int count = 0;
    for (int i = 0; i <= GRID; i++) {
        for (int j = 0; j <= GRID; j++) {
            double along = (edge.span.high - edge.span.low) * i / GRID;
            double elapsed = (body.span.high - body.span.low) * j / GRID;
            if (separation_slack(rule, vec3_sub(vec3_add_scaled(edge.start, along, edge.rate),
                                                vec3_add_scaled(body.start, elapsed, body.rate))) >=
                0)
                continue;
            double distance = edge.span.low + along, time = body.span.low + elapsed;
            if (!shadow || !holds(shadow->distances, distance) || !holds(shadow->times, time) ||
                !holds(shadow->speeds, distance / time))
                ck_abort_msg("%g m at %g s is not in the shadow", distance, time);
            *speeds = (Interval){least(speeds->low, distance / time),
                                 greatest(speeds->high, distance / time)};
            count++;
        }
    }
    return count;
}

START_TEST(a_shadow_holds_every_conflict_and_little_more)
{
    Random *random = random_create(1, "shadows", 0);
    int large = 0;
    for (int i = 0; i < 600; i++) {
        // Every fifth body is at rest, and every seventh is on a parallel course.
        Sweep edge = random_sweep(random, 200, 1), body = random_sweep(random, 20, i % 5 ? 10 : 0);
        if (i % 7 == 0)
            body.rate = vec3_scale(edge.rate, i % 2 ? 7 : -7);
        Separation rule = {30, 10, i % 3 == 0};
        Shadow shadow;
        bool cast = shadow_cast(&edge, &body, rule, (Interval){0, 1000}, &shadow);
        Interval seen = {INFINITY, 0};
        if (count_covered(edge, body, rule, cast ? &shadow : NULL, &seen) < 1000)
            continue;
        ck_assert_double_gt(shadow.speeds.low, 0.9 * seen.low);
        ck_assert_double_lt(shadow.speeds.high, 1.1 * seen.high);
        large++;
    }
    ck_assert_int_gt(large, 100);
    random_destroy(random);
}
END_TEST

START_TEST(a_crossing_blocks_the_speeds_of_its_closed_form)
{
    // At a speed v, they miss by (10000 - 500 v) / hypot(v, 10).
    Sweep edge = {{0, 2000}, {0, 0, 0}, {1, 0, 0}}, body = {{0, 99}, {1000, -500, 0}, {0, 10, 0}};
    Shadow shadow;
    ck_assert(shadow_cast(&edge, &body, (Separation){.horizontal = 60}, body.span, &shadow));
    double speeds[] = {shadow.speeds.low, shadow.speeds.high};
    for (int i = 0; i < 2; i++)
        ck_assert_double_eq_tol((10000 - 500 * speeds[i]) / hypot(speeds[i], 10), i ? -60 : 60,
                                1e-9);
    ck_assert_double_eq_tol(shadow.times.low, 44, 1e-9);
    ck_assert_double_eq_tol(shadow.distances.high, 1060, 1e-9);
}
END_TEST

// The least slack of a path that is flown at one speed from time zero.
static double least_slack(const Outing *outing, const Path *path, double speed)
{
    const World *world = &outing->world;
    double slack = INFINITY;
    for (int step = 0; 0.5 * step <= path_length(path); step++) {
        Vec3 point = path_pose(path, 0.5 * step).position;
        double time = 0.5 * step / speed;
        ARRAY_EACH (const Reservation, other, &outing->reservations) {
            Vec3 offset =
                vec3_sub(point, trajectory_motion(&other->trajectory, time).pose.position);
            if (time <= trajectory_exit_time(&other->trajectory))
                slack = least(slack,
                              separation_slack(world->airspace.separation, offset) - other->margin);
        }
        ARRAY_EACH (const Obstacle, zone, &world->obstacles)
            if (time >= zone->since && time <= zone->until)
                slack = least(slack, obstacle_distance(zone, point) - world->airspace.clearance);
    }
    return slack;
}

// A curved flight among others, some of which loiter, and an obstacle that comes and goes.
static Outing busy_outing(int seed)
{
    Outing outing = outing_make(field_aeroplane((Pose){0}, (Pose){0}), -INFINITY, INFINITY, seed);
    outing.world.airspace.separation = (Separation){30, 15, seed % 2};
    outing.vehicle.performance.slowest = 5;
    outing.plan.trajectory = sketch_flight(outing.random, (Pose){0}, ENDING_EXIT);
    for (int i = 0; i < 4; i++) {
        Trajectory other = sketch_flight(outing.random, sketch_pose(outing.random, 200, 20),
                                         i % 2 ? ENDING_HOLD : ENDING_EXIT);
        ARRAY_PUSH(&outing.reservations, reservation_make(i, 1, 3, &other));
        trajectory_free(&other);
    }
    Obstacle zone = sketch_obstacle(outing.random, 100, 20);
    zone.since = random_uniform(outing.random, 0, 15);
    zone.until = zone.since + 3;
    ARRAY_PUSH(&outing.world.obstacles, zone);
    return outing;
}

static Leg leg_of(Outing *outing)
{
    RouteRequest request = outing_request(outing);
    return (Leg){.surroundings = request.surroundings, .envelope = request.envelope};
}

START_TEST(intervals_are_clear_on_curves_and_leave_out_little)
{
    int clear = 0, blocked = 0, wasted = 0;
    for (int seed = 0; seed < 150; seed++) {
        Outing outing = busy_outing(seed);
        Leg leg = leg_of(&outing);
        const Path *path = &outing.plan.trajectory.path;
        speeds_annotate(&leg, &outing.plan);
        ARRAY_EACH (const Interval, interval, &outing.plan.speed_intervals) {
            ck_assert_double_ge(least_slack(&outing, path, interval->low), 0);
            ck_assert_double_ge(least_slack(&outing, path, interval->high), 0);
        }

        // Forbidden times block all that trapeziums do.
        Sky sky = sky_gather(&leg);
        IntervalArray cautious = {0};
        speeds_reset(&cautious, (Interval){5, 25});
        speeds_clear(&cautious, &sky, METHOD_FORBIDDEN_TIMES, path, 0);
        for (int i = 0; i < 10; i++) {
            double speed = random_uniform(outing.random, 5, 25);
            double slack = least_slack(&outing, path, speed);
            bool offered = listed(&outing.plan.speed_intervals, speed);
            ck_assert(offered ? slack >= 0 : !listed(&cautious, speed));
            clear += offered;
            blocked += slack < 0;
            wasted += !offered && slack > 1;
        }
        ARRAY_FREE(&cautious);
        sky_free(&sky);
        outing_free(&outing);
    }
    ck_assert_int_gt(blocked, 100);
    ck_assert_int_gt(clear, 10 * wasted);
}
END_TEST

// An aeroplane that flies 1,000 m east.
static Outing straight_outing(void)
{
    Outing outing = outing_make(field_aeroplane((Pose){0}, (Pose){0}), -INFINITY, INFINITY, 1);
    outing.plan.trajectory = sketch_line((Vec3){0, 0, 0}, (Vec3){1000, 0, 0}, 20);
    return outing;
}

static void assert_one_interval(Outing *outing, Interval expected, double tolerance)
{
    Leg leg = leg_of(outing);
    speeds_annotate(&leg, &outing->plan);
    ck_assert_int_eq(outing->plan.speed_intervals.count, 1);
    Interval found = outing->plan.speed_intervals.items[0];
    ck_assert_double_eq_tol(found.low, expected.low, tolerance);
    ck_assert_double_eq_tol(found.high, expected.high, tolerance);
    ck_assert_double_eq(found.high, round(found.high * 1e6) / 1e6);
    outing_free(outing);
}

START_TEST(a_hold_is_entered_only_after_the_traffic_has_left_it)
{
    // The traffic crosses the far side of the circle, and is 20 m beyond it at 50 s.
    Outing outing = straight_outing();
    sketch_loiter(&outing.plan.trajectory, 40);
    field_add_traffic(&outing.world, 20, (Vec3){1000, 80, -480}, (Vec3){1000, 80, 520},
                      (Interval){0, 100});
    assert_one_interval(&outing, (Interval){15, 20}, 0.05);
}
END_TEST

START_TEST(in_wind_the_intervals_are_speeds_over_the_ground)
{
    Outing outing = straight_outing();
    outing.wind = (Vec3){-3, 0, 0};
    Envelope envelope = leg_of(&outing).envelope;
    assert_one_interval(&outing, (Interval){envelope.slowest - 3, envelope.fastest - 3}, 2e-6);
}
END_TEST

SUITE("speed shadows", a_shadow_holds_every_conflict_and_little_more,
      a_crossing_blocks_the_speeds_of_its_closed_form,
      intervals_are_clear_on_curves_and_leave_out_little,
      a_hold_is_entered_only_after_the_traffic_has_left_it,
      in_wind_the_intervals_are_speeds_over_the_ground)
