// What the two-step planners share: their way points, and whole routes by each of them.
#include "agent/planning/two_step/connectivity.h"
#include "outing.h"

#include <string.h>

static char *const PLANNERS[] = {"bspline", "modal_prm"};
static const Pose WEST = {{-600, 0, 60}, 0, 0};
static const Pose EAST = {{600, 0, 120}, 0, 0};

// Runs a check with each planner and a few seeds, on an outing between 50 and 150 m.
static void with_each(Vehicle vehicle, int seeds, void (*check)(Outing *))
{
    for (int i = 0; i < seeds * COUNT_OF(PLANNERS); i++) {
        vehicle.planner = PLANNERS[i % COUNT_OF(PLANNERS)];
        Outing outing = outing_make(vehicle, 50, 150, i / COUNT_OF(PLANNERS));
        check(&outing);
        outing_free(&outing);
    }
}

static void assert_chain_usable(const Sight *sight, const Chain *chain)
{
    assert_near(chain->items[0], sight->from, 0);
    assert_near(ARRAY_LAST(chain), sight->to, 0);
    const World *world = sight->space.world;
    for (const Vec3 *point = chain->items; point < &ARRAY_LAST(chain); point++) {
        ck_assert_double_le(fabs(vec3_pitch(vec3_sub(point[1], *point))), sight->climb + 1e-5);
        for (int i = 0; i <= 100; i++) {
            Nearest nearest = world_nearest(world, vec3_lerp(*point, point[1], i / 100.0), NAN, 50);
            ck_assert_double_ge(nearest.distance, world->airspace.clearance - 1e-3);
        }
    }
}

START_TEST(the_filter_shortens_the_trees_chain_and_keeps_it_clear)
{
    for (int seed = 0; seed < 10; seed++) {
        Outing outing = outing_make(field_aeroplane(WEST, EAST), 50, 150, seed);
        field_scatter(&outing.world, outing.random, 50, 600, WEST.position, EAST.position, 120);
        field_add_box(&outing.world, (Vec2){-10, -300}, (Vec2){10, 300}, -INFINITY, INFINITY);
        Sight sight = {.space = outing_request(&outing).surroundings.space,
                       .climb = radians(12),
                       .radius = 40,
                       .from = WEST.position,
                       .to = EAST.position};
        Chain chain = {0};
        ck_assert(connectivity_search(&sight, &(int){5000}, outing.random, &chain));
        assert_chain_usable(&sight, &chain);

        int count = chain.count;
        double length = sight_length(&chain);
        sight_filter(&sight, &chain);
        assert_chain_usable(&sight, &chain);
        ck_assert_int_lt(chain.count, count);
        ck_assert_double_lt(sight_length(&chain), length);
        ARRAY_FREE(&chain);
        outing_free(&outing);
    }
}
END_TEST

static void assert_facing(Pose pose, Pose wanted)
{
    assert_near(vec3_from_angles(pose.yaw, pose.pitch), vec3_from_angles(wanted.yaw, wanted.pitch),
                1e-6);
}

static void join_close_poses(Outing *outing)
{
    Pose *start = &outing->vehicle.start.pose;
    Pose *end = &outing->vehicle.end.pose;
    *start = (Pose){{0, 0, 100}, 0, outing->vehicle.performance.climb_angle};
    end->position.x = random_uniform(outing->random, -150, 150);
    end->position.y = random_uniform(outing->random, -150, 150);
    end->position.z = random_uniform(outing->random, 50, 150);
    end->yaw = random_uniform(outing->random, 0, TAU);
    outing_assert_planned(outing);
    assert_facing(path_pose(&outing->plan.trajectory.path, 0), *start);
    assert_facing(path_end(&outing->plan.trajectory.path), *end);
}

START_TEST(close_poses_are_joined_exactly)
{
    with_each(field_aeroplane(WEST, EAST), 12, join_close_poses);
}
END_TEST

static void cross_town(Outing *outing)
{
    field_scatter(&outing->world, outing->random, 80, 600, WEST.position, EAST.position, 120);
    outing_assert_planned(outing);
    ck_assert_double_le(path_length(&outing->plan.trajectory.path), 1700);
}

START_TEST(a_town_is_crossed_by_aeroplanes_and_multirotors)
{
    with_each(field_aeroplane(WEST, EAST), 5, cross_town);
    with_each(field_multirotor(WEST.position, EAST.position), 3, cross_town);
}
END_TEST

static void rise(Outing *outing)
{
    outing->vehicle.performance.climb_angle = PI / 2;
    outing_assert_planned(outing);
    ck_assert_double_eq_tol(path_length(&outing->plan.trajectory.path), 60, 1e-6);
}

START_TEST(a_multirotor_rises_straight_up)
{
    with_each(field_multirotor((Vec3){0, 0, 60}, (Vec3){0, 0, 120}), 1, rise);
}
END_TEST

static void keep_times(Outing *outing)
{
    outing->wind = (Vec3){3, -2, 0};
    outing->vehicle.end.then = ENDING_HOLD;
    outing_add_target(outing, (Vec2){-200, 300}, 70, 70);
    outing_add_target(outing, (Vec2){200, -200}, 0, INFINITY);
    field_add_traffic(&outing->world, 60, (Vec3){-200, -200, 60}, (Vec3){-600, 500, 60},
                      (Interval){0, 30});
    outing_assert_planned(outing);
    ck_assert_int_eq(outing->plan.visits.count, 2);
    assert_near(trajectory_motion(&outing->plan.trajectory, 70).pose.position,
                ((Vec3){-200, 300, 60}), 0.01);
}

START_TEST(a_route_keeps_its_times_in_wind_and_traffic)
{
    with_each(field_aeroplane(WEST, EAST), 2, keep_times);
}
END_TEST

static void round_zone(Outing *outing)
{
    field_add_box(&outing->world, (Vec2){-250, -400}, (Vec2){250, 400}, -INFINITY, INFINITY);
    ARRAY_LAST(&outing->world.obstacles).since = 0;
    ARRAY_LAST(&outing->world.obstacles).until = 3600;
    outing_assert_planned(outing);
    ck_assert_double_le(outing->plan.arrival, 100);
}

START_TEST(a_zone_that_stays_long_is_flown_round)
{
    with_each(field_aeroplane(WEST, EAST), 2, round_zone);
}
END_TEST

static void meet_wall(Outing *outing)
{
    field_add_box(&outing->world, (Vec2){-10, -1e5}, (Vec2){10, 1e5}, -INFINITY, INFINITY);
    ck_assert(!outing_plan(outing));
    ck_assert_int_eq(outing->setback.cause, CAUSE_BLOCKED);
    ck_assert_ptr_nonnull(strstr(outing->setback.error.message, "no clear path"));
}

static void miss_deadline(Outing *outing)
{
    outing->vehicle.end.by = 30;
    ck_assert(!outing_plan(outing));
    ck_assert_int_eq(outing->setback.cause, CAUSE_LATE);
    ck_assert_double_eq_tol(outing->setback.earliest, 1200 / 25.0, 1);
}

START_TEST(what_cannot_be_flown_is_refused_with_the_cause)
{
    with_each(field_aeroplane(WEST, EAST), 1, meet_wall);
    with_each(field_aeroplane(WEST, EAST), 1, miss_deadline);
}
END_TEST

SUITE("two_step", the_filter_shortens_the_trees_chain_and_keeps_it_clear,
      close_poses_are_joined_exactly, a_town_is_crossed_by_aeroplanes_and_multirotors,
      a_multirotor_rises_straight_up, a_route_keeps_its_times_in_wind_and_traffic,
      a_zone_that_stays_long_is_flown_round, what_cannot_be_flown_is_refused_with_the_cause)
