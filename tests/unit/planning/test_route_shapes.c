// Routes among things that stand still.
#include "outing.h"

#include <string.h>

static const Pose WEST = {{-800, 0, 80}, 0, 0};
static const Pose EAST = {{800, 0, 80}, 0, 0};

static double length_of(const Outing *outing)
{
    return path_length(&outing->plan.trajectory.path);
}

START_TEST(an_empty_sky_is_crossed_straight_at_cruise)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 50, 150, 1);
    outing_assert_planned(&outing);
    ck_assert_double_eq_tol(outing.plan.arrival, 1600 / 20.0, 1e-6);
    outing_free(&outing);
}
END_TEST

START_TEST(a_tower_is_rounded_nearly_on_its_tangents)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 80, 80, 1);
    ARRAY_PUSH(&outing.world.obstacles,
               obstacle_cylinder("tower", (Vec2){0, 0}, 140, -INFINITY, INFINITY));
    outing_assert_planned(&outing);
    double taut = 2 * (sqrt(square(800) - square(150)) + 150 * asin(150 / 800.0));
    ck_assert_double_ge(length_of(&outing), taut);
    ck_assert_double_le(length_of(&outing), 1.002 * taut);
    outing_free(&outing);
}
END_TEST

START_TEST(a_long_low_wall_is_flown_over)
{
    Vehicle vehicles[] = {field_aeroplane(WEST, EAST),
                          field_multirotor(WEST.position, EAST.position)};
    for (int i = 0; i < COUNT_OF(vehicles); i++) {
        Outing outing = outing_make(vehicles[i], 50, 150, 1);
        field_add_box(&outing.world, (Vec2){-20, -3000}, (Vec2){20, 3000}, -INFINITY, 120);
        outing_assert_planned(&outing);
        ck_assert_double_le(length_of(&outing), 1650);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_dead_end_is_left_the_way_in)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 80, 80, 1);
    field_add_box(&outing.world, (Vec2){-500, -150}, (Vec2){-480, 150}, -INFINITY, INFINITY);
    field_add_box(&outing.world, (Vec2){-1200, 130}, (Vec2){-480, 150}, -INFINITY, INFINITY);
    field_add_box(&outing.world, (Vec2){-1200, -150}, (Vec2){-480, -130}, -INFINITY, INFINITY);
    outing_assert_planned(&outing);
    ck_assert_double_lt(trajectory_extent(&outing.plan.trajectory).low.x, -1200);
    outing_free(&outing);
}
END_TEST

START_TEST(a_concave_boundary_is_kept_to)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 80, 80, 1);
    Vec2 outline[] = {{-900, -100}, {-100, -100}, {0, 400},   {100, -100},
                      {900, -100},  {900, 600},   {-900, 600}};
    for (int i = 0; i < COUNT_OF(outline); i++)
        ARRAY_PUSH(&outing.world.airspace.boundary, outline[i]);
    outing_assert_planned(&outing);
    ck_assert_double_le(length_of(&outing), 1.02 * 2 * hypot(800, 400));
    outing_free(&outing);
}
END_TEST

START_TEST(random_towns_are_crossed_in_any_wind)
{
    for (int seed = 0; seed < 40; seed++) {
        Outing outing = outing_make(field_aeroplane(WEST, EAST), 50, seed % 2 ? 100 : 180, seed);
        if (seed % 4 == 3)
            outing.vehicle = field_multirotor(WEST.position, EAST.position);
        outing.vehicle.start.pose.yaw = random_uniform(outing.random, 0, TAU);
        outing.vehicle.end.pose.position.z = random_uniform(outing.random, 50, 100);
        outing.vehicle.end.then = seed % 5 ? ENDING_EXIT : ENDING_HOLD;
        outing.vehicle.start.speed = seed % 7 ? NAN : outing.vehicle.performance.cruise;
        if (seed % 3 == 0)
            outing.wind = vec3_scale(vec3_from_angles(seed, 0), 4);
        field_scatter(&outing.world, outing.random, 80, 900, WEST.position, EAST.position, 200);
        outing_assert_planned(&outing);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(what_cannot_be_reached_is_refused_with_the_reason)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 80, 80, 1);
    field_add_box(&outing.world, (Vec2){-100, -100}, (Vec2){100, 100}, -INFINITY, INFINITY);
    outing_add_target(&outing, (Vec2){0, 0}, 0, INFINITY);
    outing_assert_planned(&outing);
    ck_assert_int_eq(outing.plan.skips.count, 1);
    ck_assert_ptr_nonnull(strstr(outing.plan.skips.items[0].reason, "too close to box"));

    outing.targets.items[0].required = true;
    ck_assert(!outing_plan(&outing));
    ck_assert_int_eq(outing.setback.target, 0);

    outing.targets.items[0].required = false;
    outing.vehicle.start.pose.position.x = -105;
    ck_assert(!outing_plan(&outing));
    ck_assert_ptr_nonnull(strstr(outing.setback.error.message, "its start is 5.0 m from box"));
    outing_free(&outing);
}
END_TEST

START_TEST(a_flight_may_turn_off_the_boundary_and_on_to_it)
{
    Pose start = {WEST.position, 0.7, 0}, end = {EAST.position, 0.7, 0};
    Outing outing = outing_make(field_aeroplane(start, end), 50, 150, 1);
    const Vec2 corners[] = {{-800, -500}, {800, -500}, {800, 500}, {-800, 500}};
    for (int i = 0; i < COUNT_OF(corners); i++)
        ARRAY_PUSH(&outing.world.airspace.boundary, corners[i]);
    outing_assert_planned(&outing);
    ck_assert_double_le(length_of(&outing), 1620);
    outing_free(&outing);
}
END_TEST

START_TEST(an_aeroplane_that_holds_where_it_starts_flies_a_circuit_first)
{
    Vehicle vehicle = field_aeroplane(WEST, WEST);
    vehicle.end.then = ENDING_HOLD;
    Outing outing = outing_make(vehicle, 50, 150, 1);
    outing_assert_planned(&outing);
    ck_assert_double_ge(outing.plan.arrival,
                        6 * vehicle.performance.turn_radius / vehicle.performance.fastest);
    outing_free(&outing);
}
END_TEST

SUITE("route shapes", a_flight_may_turn_off_the_boundary_and_on_to_it,
      an_aeroplane_that_holds_where_it_starts_flies_a_circuit_first,
      an_empty_sky_is_crossed_straight_at_cruise, a_tower_is_rounded_nearly_on_its_tangents,
      a_long_low_wall_is_flown_over, a_dead_end_is_left_the_way_in, a_concave_boundary_is_kept_to,
      random_towns_are_crossed_in_any_wind, what_cannot_be_reached_is_refused_with_the_reason)
