// Routes that keep times, and keep clear of what moves.
#include "outing.h"

static const Pose WEST = {{-500, 0, 80}, 0, 0};
static const Pose EAST = {{500, 0, 80}, 0, 0};

START_TEST(any_later_time_is_kept)
{
    // By speed, by a swerve, by wider circles and by many, with and without a range of speeds.
    double times[] = {50.01, 52, 58, 62, 63, 70, 77, 131, 400};
    for (int kind = 0; kind < 6; kind++) {
        for (int i = 0; i < COUNT_OF(times); i++) {
            Outing outing = outing_make(field_aeroplane(WEST, EAST), 50, 150, i);
            if (kind % 3 == 1)
                outing.vehicle.performance.slowest = outing.vehicle.performance.fastest = 20;
            if (kind % 3 == 2)
                outing.vehicle = field_multirotor(WEST.position, EAST.position);
            outing.wind = kind < 3 ? (Vec3){0} : (Vec3){2, 3, 0};
            outing.vehicle.end.at = times[i] + (kind % 3 == 2 ? 25 : 0);
            outing_assert_planned(&outing);
            ck_assert_double_eq_tol(outing.plan.arrival, outing.vehicle.end.at, 1e-3);
            outing_free(&outing);
        }
    }
}
END_TEST

START_TEST(a_time_that_is_too_early_is_refused_with_one_that_works)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 50, 150, 1);
    outing.vehicle.end.at = 30;
    ck_assert(!outing_plan(&outing));
    ck_assert_double_eq_tol(outing.setback.earliest, 1000 / 25.0, 0.011);
    outing.vehicle.end.at = outing.setback.earliest;
    outing_assert_planned(&outing);
    outing_free(&outing);
}
END_TEST

START_TEST(targets_are_passed_in_order_and_on_time)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 50, 150, 1);
    outing_add_target(&outing, (Vec2){-200, 400}, 0, INFINITY);
    outing_add_target(&outing, (Vec2){200, 400}, 40, 40);
    outing_add_target(&outing, (Vec2){0, -900}, 45, 50); // too soon after the one before
    outing_add_target(&outing, (Vec2){0, -300}, 150, 170);
    outing_assert_planned(&outing);

    ck_assert_int_eq(outing.plan.visits.count, 3);
    ck_assert_int_eq(outing.plan.skips.items[0].target, 2);
    ARRAY_EACH (const Visit, visit, &outing.plan.visits) {
        const Target *target = &outing.targets.items[visit->target];
        Vec3 place = trajectory_motion(&outing.plan.trajectory, visit->time).pose.position;
        ck_assert_double_le(vec2_distance(vec3_xy(place), vec3_xy(target->position)),
                            target->radius);
        ck_assert_double_eq_tol(visit->time, clamp(visit->time, target->opens, target->closes),
                                1e-3);
    }
    outing_free(&outing);
}
END_TEST

START_TEST(the_least_target_is_given_up_for_a_deadline)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 50, 150, 1);
    outing_add_target(&outing, (Vec2){-200, -700}, 0, INFINITY);
    outing_add_target(&outing, (Vec2){200, 100}, 0, INFINITY)->value = 100;
    outing.vehicle.end.by = 60;
    outing_assert_planned(&outing);
    ck_assert_double_le(outing.plan.arrival, 60.001);
    ck_assert_int_eq(outing.plan.visits.count, 1);
    ck_assert_int_eq(outing.plan.visits.items[0].target, 1);
    outing_free(&outing);
}
END_TEST

START_TEST(traffic_head_on_is_avoided_on_time)
{
    for (int seed = 0; seed < 10; seed++) {
        Outing outing = outing_make(field_aeroplane(WEST, EAST), 80, seed % 2 ? 80 : 200, seed);
        field_add_traffic(&outing.world, 80, EAST.position, WEST.position, (Interval){0, 50});
        outing.vehicle.end.at = 55;
        outing_assert_planned(&outing);
        ck_assert_double_eq_tol(outing.plan.arrival, 55, 1e-3);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_wall_that_opens_is_waited_for)
{
    Vehicle vehicles[] = {field_aeroplane(WEST, EAST),
                          field_multirotor(WEST.position, EAST.position)};
    for (int i = 0; i < COUNT_OF(vehicles); i++) {
        Outing outing = outing_make(vehicles[i], 80, 80, 1);
        field_add_box(&outing.world, (Vec2){-20, -9000}, (Vec2){20, 9000}, -INFINITY, INFINITY);
        outing.world.obstacles.items[0].until = 120;
        outing_assert_planned(&outing);
        ck_assert_double_le(outing.plan.arrival, 190);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(vehicles_that_cross_and_hold_stay_apart)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 80, 80, 1);
    for (int i = 0; i < 8; i++) {
        // All cross the origin, and half of them then hold at one place.
        double yaw = TAU * i / 8;
        Vec3 across = vec3_scale(vec3_from_angles(yaw, 0), 500);
        Pose end = {vec3_add(across, (Vec3){0, 0, 80}), yaw, 0};
        outing.vehicle =
            field_aeroplane((Pose){{-across.x, -across.y, 80}, yaw, 0}, i % 2 ? EAST : end);
        outing.vehicle.end.then = ENDING_HOLD;
        outing_assert_planned(&outing);
        ARRAY_EACH (const Reservation, other, &outing.reservations)
            ck_assert_double_ge(field_closest(&outing.plan.trajectory, &other->trajectory, 900),
                                29.998);
        ARRAY_PUSH(&outing.reservations, reservation_make(i, 1, 0, &outing.plan.trajectory));
    }
    outing_free(&outing);
}
END_TEST

SUITE("route times", any_later_time_is_kept,
      a_time_that_is_too_early_is_refused_with_one_that_works,
      targets_are_passed_in_order_and_on_time, the_least_target_is_given_up_for_a_deadline,
      traffic_head_on_is_avoided_on_time, a_wall_that_opens_is_waited_for,
      vehicles_that_cross_and_hold_stay_apart)
