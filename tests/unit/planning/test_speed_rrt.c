// RRT-TP and RRT-FT: their trees, whole routes, refusals and the repair.
#include "agent/planning/route/replan.h"
#include "agent/planning/speed_rrt/growth.h"
#include "outing.h"

static char *const PLANNERS[] = {"rrt_tp", "rrt_ft"};
static const Pose WEST = {{-700, 0, 80}, 0, 0};
static const Pose EAST = {{700, 0, 80}, 0, 0};

// De Rie's room, with a body that comes down the diagonal: no speed is clear on the straight way.
static Outing room_outing(int seed)
{
    Vehicle vehicle = field_multirotor((Vec3){10, 10, 0}, (Vec3){90, 90, 0});
    vehicle.performance =
        (Performance){.slowest = 0.5, .cruise = 1.5, .fastest = 2.5, .acceleration = INFINITY};
    Outing outing = outing_make(vehicle, 0, 0, seed);
    Vec2 corners[] = {{0, 0}, {100, 0}, {100, 100}, {0, 100}};
    for (int i = 0; i < 4; i++) {
        ARRAY_PUSH(&outing.world.airspace.boundary, corners[i]);
        field_add_traffic(&outing.world, 8, (Vec3){70 + 14 * i, 30 - 14 * i, 0},
                          (Vec3){-150, 250, 0}, (Interval){0, 311 + 20 * i});
    }
    field_add_traffic(&outing.world, 8, (Vec3){80, 80, 0}, (Vec3){0, 0, 0}, (Interval){0, 113});
    return outing;
}

// Asserts that a path is clear at the ends and the middle of each interval, of which there is one.
static void assert_clear_at(const Outing *outing, const Path *path, const IntervalArray *speeds)
{
    ck_assert_int_gt(speeds->count, 0);
    ARRAY_EACH (const Interval, interval, speeds) {
        for (int i = 0; i <= 2; i++) {
            double speed = interval->low + (interval->high - interval->low) * i / 2;
            Knot knots[] = {{0, 0, speed}, {path_length(path) / speed, path_length(path), speed}};
            Trajectory steady = {*path, {knots, 2, 2}, ENDING_EXIT, 0};
            ARRAY_EACH (const Traffic, traffic, &outing->world.traffic)
                ck_assert_double_ge(field_closest(&steady, &traffic->trajectory, INFINITY),
                                    traffic->radius);
        }
    }
}

START_TEST(each_tree_finds_a_path_with_a_clear_constant_speed)
{
    for (int seed = 0; seed < 40; seed++) {
        Outing outing = room_outing(seed);
        RouteRequest request = outing_request(&outing);
        Leg leg = {.surroundings = request.surroundings,
                   .envelope = request.envelope,
                   .from = {{{10, 10, 0}, 0, 0}, 0, NAN},
                   .to = {{90, 90, 0}, 0, 0},
                   .window = {0, INFINITY},
                   .random = outing.random};
        Method method = seed % 2 ? METHOD_FORBIDDEN_TIMES : METHOD_TRAPEZIUMS;
        Sky sky = sky_gather(&leg);
        Path *path = &outing.plan.trajectory.path;
        ck_assert(growth_path(&leg, &sky, method, 2000, path));
        assert_near(path_end(path).position, leg.to.position, 1e-9);
        speeds_reset(&outing.plan.speed_intervals, (Interval){0.5, 2.5});
        speeds_clear(&outing.plan.speed_intervals, &sky, method, path, 0);
        assert_clear_at(&outing, path, &outing.plan.speed_intervals);
        sky_free(&sky);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_plan_in_the_room_is_short_and_has_one_speed)
{
    for (int seed = 0; seed < 40; seed++) {
        Outing outing = room_outing(seed);
        outing.vehicle.planner = PLANNERS[seed % 2];
        outing.vehicle.end.at = seed % 4 == 0 ? 100 : NAN;
        outing_assert_planned(&outing);
        const Trajectory *trajectory = &outing.plan.trajectory;
        ARRAY_EACH (const Knot, knot, &trajectory->knots)
            ck_assert_double_eq_tol(knot->speed, trajectory->knots.items[0].speed, 1e-9);
        ck_assert_double_lt(path_length(&trajectory->path), seed % 2 ? 200 : 160);
        ck_assert(!(fabs(outing.plan.arrival - outing.vehicle.end.at) > ON_TIME));
        assert_clear_at(&outing, &trajectory->path, &outing.plan.speed_intervals);
        outing_free(&outing);
    }
}
END_TEST

// An aeroplane or, for odd kinds, a multirotor, that flies east.
static Outing eastward_outing(int kind)
{
    Vehicle vehicle =
        kind % 2 ? field_multirotor(WEST.position, EAST.position) : field_aeroplane(WEST, EAST);
    vehicle.planner = PLANNERS[kind / 2 % 2];
    return outing_make(vehicle, 50, 150, kind);
}

START_TEST(routes_through_a_town_keep_their_times_in_traffic_and_wind)
{
    for (int kind = 0; kind < 16; kind++) {
        Outing outing = eastward_outing(kind);
        outing.wind = (Vec3){kind < 8 ? 0 : 2, 0, 0};
        outing.vehicle.end.pose.position.z = 120;
        outing.vehicle.end.at = kind % 2 ? 220 : 110;
        outing.vehicle.end.then = ENDING_HOLD;
        field_scatter(&outing.world, outing.random, 50, 500, WEST.position, (Vec3){0, 200, 0}, 120);
        field_add_traffic(&outing.world, 60, (Vec3){0, 200, 80}, (Vec3){-900, -50, 80},
                          (Interval){0, 60});
        outing_add_target(&outing, (Vec2){0, 200}, 0, INFINITY)->required = true;
        outing_assert_planned(&outing);
        ck_assert_double_eq_tol(outing.plan.arrival, outing.vehicle.end.at, 2 * ON_TIME);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(nodes_that_face_walls_do_not_stall_the_tree)
{
    for (int seed = 0; seed < 10; seed++) {
        Outing outing = eastward_outing(4 * seed);
        outing.world.airspace.floor = outing.world.airspace.ceiling = 80;
        field_add_box(&outing.world, (Vec2){-500, -1e4}, (Vec2){500, -500}, -INFINITY, INFINITY);
        field_add_box(&outing.world, (Vec2){-500, 500}, (Vec2){500, 1e4}, -INFINITY, INFINITY);
        field_scatter(&outing.world, outing.random, 110, 500, WEST.position, EAST.position, 100);
        outing_assert_planned(&outing);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_walled_end_and_an_early_time_are_refused)
{
    for (int kind = 0; kind < 4; kind++) {
        Outing outing = eastward_outing(kind);
        outing.vehicle.end.at = 30;
        ck_assert(!outing_plan(&outing));
        ck_assert_int_eq(outing.setback.cause, CAUSE_LATE);
        outing_free(&outing);

        outing = eastward_outing(kind);
        field_add_box(&outing.world, (Vec2){0, -1e5}, (Vec2){10, 1e5}, -INFINITY, INFINITY);
        ck_assert(!outing_plan(&outing));
        ck_assert_int_eq(outing.setback.cause, CAUSE_BLOCKED);
        outing_free(&outing);
    }
}
END_TEST

// Replans at 5 s for a mast, and asserts that the answer is a route that clears it.
static Plan replan_round(Outing *outing, Vec2 place)
{
    Hazard mast = {1, place, 20, 5, -INFINITY, .top = INFINITY};
    HazardArray hazards = {&mast, 1, 1};
    Replan replan = {outing_request(outing), &hazards, NULL, &outing->plan, 5, 6, 0};
    Plan plan;
    ck_assert_int_eq(replan_remedy(&replan, &plan, &outing->setback), REMEDY_ROUTE);
    ARRAY_PUSH(&outing->world.obstacles, obstacle_cylinder("mast", place, 25, -INFINITY, INFINITY));
    field_assert_flown(&plan.trajectory, &outing->vehicle.performance, outing->wind, &outing->world,
                       300);
    return plan;
}

START_TEST(a_repair_rejoins_the_plan_in_place_and_time)
{
    for (int kind = 0; kind < 24; kind++) {
        Outing outing = eastward_outing(kind);
        outing.wind = (Vec3){0, kind < 12 ? 0 : 2, 0};
        outing.vehicle.end.then = kind % 3 ? ENDING_HOLD : ENDING_EXIT;
        outing_add_target(&outing, (Vec2){600, 0}, 0, INFINITY);
        outing_assert_planned(&outing);
        Plan plan = replan_round(&outing, (Vec2){-100, 5});
        ck_assert_int_eq(plan.visits.count, 1);
        ck_assert_double_eq(plan.visits.items[0].time, outing.plan.visits.items[0].time);
        for (int second = 0; second < 60; second++) {
            double time = plan.visits.items[0].time + second;
            assert_near(trajectory_motion(&plan.trajectory, time).pose.position,
                        trajectory_motion(&outing.plan.trajectory, time).pose.position, 1e-6);
        }
        plan_free(&plan);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_repair_that_would_miss_a_visit_gives_way_to_a_new_route)
{
    Outing outing = eastward_outing(0);
    outing_add_target(&outing, (Vec2){-100, 0}, 0, INFINITY);
    outing_assert_planned(&outing);
    Plan plan = replan_round(&outing, (Vec2){-100, 0});
    ck_assert_int_eq(plan.visits.count, 0);
    ck_assert_int_eq(plan.skips.count, 1);
    plan_free(&plan);
    outing_free(&outing);
}
END_TEST

START_TEST(a_vehicle_with_one_speed_takes_a_new_route)
{
    Outing outing = eastward_outing(0);
    outing.vehicle.performance.slowest = outing.vehicle.performance.fastest = 20;
    outing_assert_planned(&outing);
    Plan plan = replan_round(&outing, (Vec2){-100, 5});
    ck_assert_double_gt(plan.arrival, outing.plan.arrival + 0.01);
    plan_free(&plan);
    outing_free(&outing);
}
END_TEST

SUITE("speed rrt", each_tree_finds_a_path_with_a_clear_constant_speed,
      a_plan_in_the_room_is_short_and_has_one_speed,
      routes_through_a_town_keep_their_times_in_traffic_and_wind,
      nodes_that_face_walls_do_not_stall_the_tree, a_walled_end_and_an_early_time_are_refused,
      a_repair_rejoins_the_plan_in_place_and_time,
      a_repair_that_would_miss_a_visit_gives_way_to_a_new_route,
      a_vehicle_with_one_speed_takes_a_new_route)
