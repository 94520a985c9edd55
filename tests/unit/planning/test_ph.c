// Whole routes by the `ph` planner.
#include "outing.h"
#include "tests/support/sketch.h"

static const Pose WEST = {{-400, 0, 100}, 0, 0};
static const Pose EAST = {{400, 0, 100}, 0, 0};

static Outing outing_for(Vehicle vehicle, double floor, double ceiling, int seed)
{
    vehicle.planner = "ph";
    return outing_make(vehicle, floor, ceiling, seed);
}

static void assert_only_curves(const Outing *outing)
{
    ARRAY_EACH (const Segment, segment, &outing->plan.trajectory.path)
        ck_assert(segment->turn == 0 && segment->pull == 0);
}

static void assert_ends_on_course(const Outing *outing)
{
    Pose end = outing->vehicle.end.pose;
    assert_near(
        vec3_unit(trajectory_motion(&outing->plan.trajectory, outing->plan.arrival).velocity),
        vec3_from_angles(end.yaw, end.pitch), 1e-6);
}

// The greatest torsion within any segment, from differences of positions alone.
static double torsion_seen(const Path *path)
{
    const double step = 0.5;
    double most = 0;
    ARRAY_EACH (const Segment, segment, path)
        for (int i = 0; (i + 3) * step <= segment->length; i++) {
            Vec3 sides[3];
            for (int j = 0; j < 3; j++)
                sides[j] = vec3_sub(segment_pose(segment, (i + j + 1) * step).position,
                                    segment_pose(segment, (i + j) * step).position);
            Vec3 a = vec3_cross(sides[0], sides[1]), b = vec3_cross(sides[1], sides[2]);
            double angle = vec3_angle_between(a, b);
            if (least(vec3_length(a), vec3_length(b)) > 1e-7)
                most = greatest(most, least(angle, PI - angle) / step);
        }
    return most;
}

START_TEST(an_easy_leg_is_one_quintic_and_a_hurry_shortens_it)
{
    Pose end = {{200, 150, 100}, PI / 2, 0};
    Outing outing = outing_for(field_aeroplane((Pose){{0, 0, 100}, -0.5, 0}, end), 100, 100, 1);
    outing_assert_planned(&outing);
    const Path *path = &outing.plan.trajectory.path;
    ck_assert_int_eq(path->count, 1);
    ck_assert_int_eq(path->items[0].polynomial.curve.count, 6);
    double length = path_length(path), energy = path_bending_energy(path, INFINITY);

    outing.task.hurry = true;
    outing_assert_planned(&outing);
    ck_assert_double_lt(path_length(path), length);
    ck_assert_double_gt(path_bending_energy(path, INFINITY), energy);
    outing_free(&outing);
}

START_TEST(any_two_poses_are_joined_by_curves)
{
    Random *random = random_create(1, "poses", 0);
    for (int i = 0; i < 40; i++) {
        double size = i % 2 ? 60 : 500, height = i % 3 ? 100 : 0;
        Pose start = sketch_pose(random, size, height), end = sketch_pose(random, size, height);
        Outing outing = outing_for(field_aeroplane(start, end), -height, height, i);
        outing.wind = i % 5 ? (Vec3){0} : sketch_point(random, 3, 0);
        outing.task.hurry = i % 7 == 0;
        outing_assert_planned(&outing);
        assert_only_curves(&outing);
        assert_ends_on_course(&outing);
        outing_free(&outing);
    }
    random_destroy(random);
}

START_TEST(the_torsion_bound_is_kept)
{
    const double bound = 0.01;
    Random *random = random_create(2, "torsion", 0);
    double unbounded = 0;
    for (int i = 0; i < 12; i++) {
        Pose start = sketch_pose(random, 300, 200), end = sketch_pose(random, 300, 200);
        start.pitch = random_uniform(random, -1, 1);
        end.pitch = random_uniform(random, -1, 1);
        Outing outing = outing_for(field_aeroplane(start, end), -INFINITY, INFINITY, i);
        outing.vehicle.performance.climb_angle = PI / 2;
        outing_assert_planned(&outing);
        unbounded = greatest(unbounded, torsion_seen(&outing.plan.trajectory.path));

        outing.vehicle.performance.torsion = bound;
        outing_assert_planned(&outing);
        assert_ends_on_course(&outing);
        ck_assert_double_le(torsion_seen(&outing.plan.trajectory.path), 1.002 * bound);
        outing_free(&outing);
    }
    ck_assert_double_gt(unbounded, 2 * bound);
    random_destroy(random);
}

static Pose pose_from_degrees(Vec3 position, double heading, double pitch)
{
    return (Pose){position, yaw_from_heading(heading), radians(pitch)};
}

START_TEST(the_spatial_legs_of_the_thesis_keep_its_torsion_bound)
{
    const Pose legs[][2] = {
        {pose_from_degrees((Vec3){0, 0, 0}, 169.796, 21.488),
         pose_from_degrees((Vec3){51, 18, 50}, 161.565, -62.209)},
        {pose_from_degrees((Vec3){4, 7, 5}, 164.055, 28.786),
         pose_from_degrees((Vec3){61, 18, 51}, 8.13, 15.793)},
        {pose_from_degrees((Vec3){15, 0, 5}, 123.69, 15.501),
         pose_from_degrees((Vec3){61, 45, 51}, 16.699, 16.032)},
    };
    for (int i = 0; i < COUNT_OF(legs); i++) {
        Outing outing = outing_for(field_aeroplane(legs[i][0], legs[i][1]), -INFINITY, INFINITY, i);
        outing.vehicle.performance = (Performance){1, 1, 1, 3, PI / 2, 2, 0.333};
        outing.vehicle.end.at = 84;
        outing_assert_planned(&outing);
        ck_assert_double_le(torsion_seen(&outing.plan.trajectory.path), 1.002 * 0.333);
        outing_free(&outing);
    }
}

START_TEST(a_set_time_is_kept_by_length_at_one_speed)
{
    Random *random = random_create(3, "times", 0);
    for (int i = 0; i < 20; i++) {
        Pose start = WEST, end = sketch_pose(random, 100, i % 2 ? 30 : 0);
        start.yaw = random_uniform(random, 0, TAU);
        end.position.z += WEST.position.z;
        Outing outing = outing_for(field_aeroplane(start, end), 50, 150, i);
        outing.vehicle.performance.slowest = outing.vehicle.performance.fastest = 20;
        outing.wind = i % 3 ? (Vec3){0} : sketch_point(random, 2, 0);
        outing_assert_planned(&outing);

        outing.vehicle.end.at =
            outing.plan.arrival + 0.01 * pow(2000, random_uniform(random, 0, 1));
        outing_assert_planned(&outing);
        ck_assert_double_eq_tol(outing.plan.arrival, outing.vehicle.end.at, 2 * ON_TIME);
        assert_only_curves(&outing);
        outing_free(&outing);
    }
    random_destroy(random);
}

START_TEST(a_long_wait_is_spent_circling)
{
    Outing outing = outing_for(field_aeroplane(WEST, (Pose){{0, 200, 130}, 1, 0}), 50, 150, 4);
    outing.vehicle.end.at = 600;
    outing_assert_planned(&outing);
    ck_assert_double_eq_tol(outing.plan.arrival, 600, 2 * ON_TIME);
    outing_free(&outing);
}

START_TEST(a_block_in_the_way_takes_one_inserted_pose)
{
    Outing outing = outing_for(field_aeroplane(WEST, EAST), 100, 100, 5);
    field_add_box(&outing.world, (Vec2){-50, -60}, (Vec2){50, 70}, 0, 200);
    outing_assert_planned(&outing);
    ck_assert_int_eq(outing.plan.trajectory.path.count, 2);
    ck_assert_double_lt(path_length(&outing.plan.trajectory.path), 830);
    outing_free(&outing);
}

START_TEST(a_low_wall_is_flown_over)
{
    Outing outing = outing_for(field_aeroplane(WEST, EAST), 50, 200, 6);
    field_add_box(&outing.world, (Vec2){-30, -3000}, (Vec2){30, 3000}, 0, 115);
    outing_assert_planned(&outing);
    ck_assert_double_lt(path_length(&outing.plan.trajectory.path), 830);
    outing_free(&outing);
}

START_TEST(a_town_is_crossed_by_either_kind_of_vehicle)
{
    Pose start = {{-700, -600, 60}, 2, 0}, end = {{700, 600, 90}, -1, 0};
    for (int i = 0; i < 8; i++) {
        Outing outing = outing_for(i % 2 ? field_multirotor(start.position, end.position)
                                         : field_aeroplane(start, end),
                                   40, 100, i);
        field_scatter(&outing.world, outing.random, 120, 800, start.position, end.position, 200);
        outing_assert_planned(&outing);
        assert_only_curves(&outing);
        ck_assert_double_lt(path_length(&outing.plan.trajectory.path), 2500);
        outing_free(&outing);
    }
}

START_TEST(traffic_is_dodged_on_curves_and_on_time)
{
    for (int i = 0; i < 6; i++) {
        Outing outing = outing_for(field_aeroplane(WEST, EAST), i % 2 ? 100 : 0, 100, i);
        outing.vehicle.end.at = i % 3 ? 44 : NAN;
        field_add_traffic(&outing.world, 40, (Vec3){300, 0, 100}, WEST.position, (Interval){0, 35});
        outing_assert_planned(&outing);
        assert_only_curves(&outing);
        if (i % 3)
            ck_assert_double_eq_tol(outing.plan.arrival, 44, 2 * ON_TIME);
        outing_free(&outing);
    }
}

START_TEST(targets_are_visited_on_time_before_a_hold)
{
    for (int i = 0; i < 2; i++) {
        Outing outing = outing_for(i ? field_multirotor(WEST.position, EAST.position)
                                     : field_aeroplane(WEST, EAST),
                                   50, 150, i);
        outing.vehicle.start.pose.yaw = NAN;
        outing.vehicle.end.then = ENDING_HOLD;
        outing_add_target(&outing, vec3_xy(WEST.position), 0, INFINITY);
        outing_add_target(&outing, (Vec2){0, 300}, 70, 70);
        outing_add_target(&outing, (Vec2){20, 310}, 0, INFINITY);
        outing_assert_planned(&outing);
        ck_assert_int_eq(outing.plan.visits.count, 3);
        ck_assert_double_eq_tol(outing.plan.visits.items[1].time, 70, 2 * ON_TIME);
        outing_free(&outing);
    }
}

START_TEST(the_earliest_arrival_that_is_reported_can_be_kept)
{
    Outing outing = outing_for(field_aeroplane(WEST, (Pose){{0, 200, 100}, 3, 0}), 100, 100, 7);
    outing.vehicle.end.at = 10;
    ck_assert(!outing_plan(&outing));
    ck_assert_int_eq(outing.setback.cause, CAUSE_LATE);
    outing.vehicle.end.at = outing.setback.earliest;
    outing_assert_planned(&outing);
    outing_free(&outing);
}

START_TEST(an_end_that_is_walled_in_is_refused)
{
    Outing outing = outing_for(field_aeroplane(WEST, EAST), 50, 150, 8);
    field_add_box(&outing.world, (Vec2){200, -200}, (Vec2){210, 200}, 0, 300);
    field_add_box(&outing.world, (Vec2){600, -200}, (Vec2){610, 200}, 0, 300);
    field_add_box(&outing.world, (Vec2){200, -210}, (Vec2){610, -200}, 0, 300);
    field_add_box(&outing.world, (Vec2){200, 200}, (Vec2){610, 210}, 0, 300);
    ck_assert(!outing_plan(&outing));
    ck_assert_int_eq(outing.setback.cause, CAUSE_BLOCKED);
    outing_free(&outing);
}

SUITE("ph", an_easy_leg_is_one_quintic_and_a_hurry_shortens_it, any_two_poses_are_joined_by_curves,
      the_torsion_bound_is_kept, the_spatial_legs_of_the_thesis_keep_its_torsion_bound,
      a_set_time_is_kept_by_length_at_one_speed, a_long_wait_is_spent_circling,
      a_block_in_the_way_takes_one_inserted_pose, a_low_wall_is_flown_over,
      a_town_is_crossed_by_either_kind_of_vehicle, traffic_is_dodged_on_curves_and_on_time,
      targets_are_visited_on_time_before_a_hold, the_earliest_arrival_that_is_reported_can_be_kept,
      an_end_that_is_walled_in_is_refused)
