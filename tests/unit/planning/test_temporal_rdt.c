// The temporal random dense tree: its choice of nodes, and whole routes.
#include "agent/planning/temporal_rdt/dense_tree.h"
#include "outing.h"

#include <string.h>

static const Pose WEST = {{-500, 0, 80}, 0, 0};
static const Pose EAST = {{500, 0, 80}, 0, 0};

static Outing outing_of(Vehicle vehicle, double floor, double ceiling, int seed)
{
    vehicle.planner = "temporal_rdt";
    return outing_make(vehicle, floor, ceiling, seed);
}

static Leg leg_of(Outing *outing)
{
    RouteRequest request = outing_request(outing);
    return (Leg){.surroundings = request.surroundings,
                 .envelope = request.envelope,
                 .from = request.from,
                 .to = outing->vehicle.end.pose};
}

// A vehicle of unit speed and radius among four blocks, as in Kumar's examples.
static Outing among_blocks(bool spatial, int seed)
{
    Vehicle vehicle = field_aeroplane((Pose){{0, 0, spatial}, 0, 0},
                                      (Pose){{15, 15, spatial ? 10 : 0}, PI / 2, 0});
    vehicle.performance = (Performance){.slowest = 1,
                                        .cruise = 1,
                                        .fastest = 1,
                                        .turn_radius = 1,
                                        .climb_angle = radians(45),
                                        .acceleration = 2};
    Outing outing = outing_of(vehicle, 0, spatial ? 15 : 0, seed);
    outing.world.airspace.clearance = 0.2;
    Vec3 blocks[] = {{3, 2, 8}, {8, 7, 12}, {2, 9, 6}, {10, 1, 10}};
    for (int i = 0; i < COUNT_OF(blocks); i++)
        field_add_box(&outing.world, vec3_xy(blocks[i]), (Vec2){blocks[i].x + 3, blocks[i].y + 3},
                      -INFINITY, blocks[i].z);
    Vec2 fence[] = {{-4, -4}, {19, -4}, {19, 19}, {-4, 19}};
    for (int i = 0; i < COUNT_OF(fence); i++)
        ARRAY_PUSH(&outing.world.airspace.boundary, fence[i]);
    return outing;
}

START_TEST(the_node_is_chosen_by_time_and_not_by_distance)
{
    // Twelve slices share 2400 m. A point in the seventh is due after 1300 m.
    Outing outing = outing_of(field_aeroplane(WEST, EAST), 80, 80, 1);
    Leg leg = leg_of(&outing);
    DenseTree tree = dense_tree_make(&leg, 2400);
    Vec3 point = {40, 300, 80};
    ck_assert_double_eq_tol(dense_tree_local_length(&tree, point), 1300, 1e-9);
    ck_assert_double_eq_tol(dense_tree_local_length(&tree, (Vec3){900, 0, 80}), 2300, 1e-9);

    // Both face the point: one is 200 m from it and on time, the other 10 m from it and early.
    ARRAY_PUSH(&tree.nodes, (DenseNode){.pose = {{-160, 300, 80}, 0, 0}, .length = 1100});
    ARRAY_PUSH(&tree.nodes, (DenseNode){.pose = {{30, 300, 80}, 0, 0}, .length = 700});
    ck_assert_int_eq(dense_tree_select(&tree, point, true), 1);
    ck_assert_int_eq(dense_tree_select(&tree, point, false), 2);
    dense_tree_free(&tree);
    outing_free(&outing);
}
END_TEST

START_TEST(a_blocked_branch_is_kept_as_far_as_it_is_clear)
{
    Outing outing = outing_of(field_aeroplane(WEST, EAST), 80, 80, 1);
    field_add_box(&outing.world, (Vec2){-300, -50}, (Vec2){-290, 50}, -INFINITY, INFINITY);
    Leg leg = leg_of(&outing);
    DenseTree tree = dense_tree_make(&leg, 0);
    dense_tree_grow(&tree, 0, (Vec3){0, 0, 80});
    DenseNode last = ARRAY_LAST(&tree.nodes);
    ck_assert_double_eq_tol(last.pose.position.x, -310 - tree.spacing / 2, tree.spacing / 2);
    ck_assert_double_eq_tol(last.length, last.pose.position.x + 500, 1e-9);
    dense_tree_free(&tree);
    outing_free(&outing);
}
END_TEST

START_TEST(the_tree_itself_comes_within_the_published_tolerance)
{
    for (int seed = 0; seed < 20; seed++) {
        bool spatial = seed % 2;
        Outing outing = among_blocks(spatial, seed);
        Leg leg = leg_of(&outing);
        DenseTree tree = dense_tree_make(&leg, spatial ? 40 : 30);
        for (int i = 0; i < 300; i++) {
            Vec3 point;
            point.x = random_uniform(outing.random, -4, 19);
            point.y = random_uniform(outing.random, -4, 19);
            point.z = random_uniform(outing.random, 0, outing.world.airspace.ceiling);
            dense_tree_grow(&tree, dense_tree_select(&tree, point, true), point);
        }
        ck_assert_double_eq_tol(path_length(&tree.best), tree.wanted - 0.5, 0.5);
        dense_tree_free(&tree);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(set_times_are_kept_among_blocks)
{
    double times[] = {26, 30, 40, 60, 200};
    for (int seed = 0; seed < 100; seed++) {
        Outing outing = among_blocks(seed % 2, seed);
        outing.vehicle.end.at = times[seed % COUNT_OF(times)];
        outing_assert_planned(&outing);
        ck_assert_double_eq_tol(outing.plan.arrival, outing.vehicle.end.at, 1e-3);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(targets_are_passed_on_time_in_towns_with_traffic_and_wind)
{
    for (int seed = 0; seed < 24; seed++) {
        Vehicle vehicle = seed % 3 == 2 ? field_multirotor(WEST.position, EAST.position)
                                        : field_aeroplane(WEST, EAST);
        if (seed % 3 == 1)
            vehicle.start.pose.yaw = vehicle.end.pose.yaw = NAN;
        Outing outing = outing_of(vehicle, seed % 2 ? 80 : 40, seed % 2 ? 80 : 150, seed);
        outing.wind = seed % 4 < 2 ? (Vec3){0} : (Vec3){3, -2, 0};
        field_scatter(&outing.world, outing.random, 20, 400, WEST.position, EAST.position, 150);
        field_add_traffic(&outing.world, 60, (Vec3){-300, 600, 80}, (Vec3){-300, -600, 80},
                          (Interval){0, 50});
        outing_add_target(&outing, (Vec2){0, 600}, 120, 120)->required = true;
        outing.vehicle.end.at = 260;
        outing_assert_planned(&outing);
        ck_assert_double_eq_tol(outing.plan.visits.items[0].time, 120, 1e-3);
        ck_assert_double_eq_tol(outing.plan.arrival, 260, 1e-3);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(what_cannot_be_done_is_refused)
{
    Outing outing = outing_of(field_aeroplane(WEST, EAST), 80, 80, 1);
    outing.vehicle.end.at = 30;
    ck_assert(!outing_plan(&outing));
    ck_assert_double_eq_tol(outing.setback.earliest, 1000 / 25.0, 0.011);

    outing.vehicle.end.at = NAN;
    field_add_box(&outing.world, (Vec2){-20, -90000}, (Vec2){20, 90000}, -INFINITY, INFINITY);
    ck_assert(!outing_plan(&outing));
    ck_assert_ptr_nonnull(strstr(outing.setback.error.message, "the tree found no clear path"));
    outing_free(&outing);
}
END_TEST

SUITE("temporal rdt", the_node_is_chosen_by_time_and_not_by_distance,
      a_blocked_branch_is_kept_as_far_as_it_is_clear,
      the_tree_itself_comes_within_the_published_tolerance, set_times_are_kept_among_blocks,
      targets_are_passed_on_time_in_towns_with_traffic_and_wind, what_cannot_be_done_is_refused)
