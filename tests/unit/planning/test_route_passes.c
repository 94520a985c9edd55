// Routes through passes: their times, speeds and courses, and what is done when one cannot be
// flown.
#include "agent/planning/planner.h"
#include "agent/planning/timing/pace.h"
#include "core/curve/dubins.h"
#include "outing.h"

#include <string.h>

static const Pose START = {{0, 0, 80}, 0, 0};
static const Pose END = {{2000, 0, 80}, 0, 0};

static Outing aeroplane_outing(int seed)
{
    return outing_make(field_aeroplane(START, END), 60, 120, seed);
}

static double airspeed_at(const Outing *outing, double time)
{
    return vec3_distance(trajectory_motion(&outing->plan.trajectory, time).velocity, outing->wind);
}

static Vec3 place_at(const Outing *outing, double time)
{
    return trajectory_motion(&outing->plan.trajectory, time).pose.position;
}

// Asserts that a visit is made by the chosen pass of the errand with the same index.
static void assert_flown_as_chosen(const Outing *outing, int index)
{
    const Pass *pass = &outing->task.errands.items[index].pass;
    Visit visit = outing->plan.visits.items[index];
    ck_assert_double_eq(visit.quality, pass->quality);
    assert_near(place_at(outing, visit.time - pass->lead), pass->entry.position, 1e-3);
    assert_near(place_at(outing, visit.pass.high), pass_exit(pass).position, 1e-3);
    for (int i = 0; i < 5; i++)
        ck_assert_double_eq_tol(airspeed_at(outing, visit.time - pass->lead + i), pass->airspeed,
                                0.02);
}

START_TEST(a_path_ends_at_its_final_airspeed_whenever_it_has_the_room)
{
    for (int seed = 0; seed < 300; seed++) {
        Outing outing = aeroplane_outing(seed);
        Random *random = outing.random;
        outing.wind = (Vec3){seed % 2 * 4, 0, 0};
        Envelope envelope = outing_request(&outing).envelope;
        double speeds[4];
        for (int i = 0; i < COUNT_OF(speeds); i++)
            speeds[i] = random_uniform(random, envelope.slowest, envelope.fastest);
        double length = pace_run(&envelope, speeds[0], speeds[3]) + random_uniform(random, 0, 200);
        Segment arc = {.start = {START.position, random_uniform(random, 0, TAU), 0},
                       .length = length,
                       .turn = random_uniform(random, -1, 1) / envelope.agility.radius};
        Trajectory *flight = &outing.plan.trajectory;
        path_append(&flight->path, arc);
        Vec3 course = vec3_from_angles(arc.start.yaw, 0);
        pace_path(flight, &envelope,
                  (Pace){.speed = wind_ground_speed(outing.wind, course, speeds[0]),
                         .early_distance = random_uniform(random, -length, length),
                         .early_airspeed = speeds[1],
                         .airspeed = speeds[2],
                         .final_airspeed = speeds[3]});
        Error error;
        ck_assert_msg(flyable(flight, &outing.vehicle.performance, outing.wind, &error), "%s",
                      error.message);
        ck_assert_double_eq_tol(airspeed_at(&outing, trajectory_last_time(flight)), speeds[3],
                                1e-6);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(every_planner_flies_a_pass_on_time_at_its_airspeed)
{
    for (int seed = 0; planner_at(seed / 2); seed++) {
        Outing outing = aeroplane_outing(seed);
        outing.vehicle.planner = (char *)planner_at(seed / 2)->name;
        outing.wind = (Vec3){0, seed % 2 * 3, 0};
        field_add_box(&outing.world, (Vec2){250, -30}, (Vec2){300, 60}, -INFINITY, INFINITY);
        outing_add_pass(&outing, (Pose){{600, 100, 80}, 0.5, 0}, 17)->required = true;
        outing_add_pass(&outing, (Pose){{1300, -100, 80}, -0.3, 0}, 22)->leg = 48;
        outing.task.errands.items[0].window = (Interval){38, 38};
        outing_assert_planned(&outing);

        ck_assert_int_eq(outing.plan.visits.count, 2);
        ck_assert_double_eq_tol(outing.plan.visits.items[0].time, 38, 1e-3);
        ck_assert_double_eq_tol(outing.plan.visits.items[1].time, 38 + OUTING_DWELL + 48, 1e-3);
        assert_flown_as_chosen(&outing, 0);
        assert_flown_as_chosen(&outing, 1);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_pass_too_close_for_its_airspeed_is_reached_by_a_longer_way)
{
    Outing outing = aeroplane_outing(1);
    outing.vehicle.start.speed = 25;
    outing_add_pass(&outing, (Pose){{30, 0, 80}, 0, 0}, 15);
    outing_assert_planned(&outing);
    assert_flown_as_chosen(&outing, 0);
    outing_free(&outing);
}
END_TEST

START_TEST(a_pass_is_put_off_if_the_next_is_too_close_to_lose_the_time_in)
{
    Outing outing = aeroplane_outing(1);
    outing_add_pass(&outing, (Pose){{1000, 0, 80}, 0, 0}, 20)->required = true;
    Pose next = pass_exit(&outing.task.errands.items[0].pass);
    next.position.x += 40;
    outing_add_pass(&outing, next, 20)->required = true;
    outing_assert_planned(&outing);
    double first = outing.plan.visits.items[0].time, second = outing.plan.visits.items[1].time;

    outing.task.errands.items[1].window = (Interval){second + 4, second + 4};
    outing_assert_planned(&outing);
    ck_assert_double_gt(outing.plan.visits.items[0].time, first + 3);
    ck_assert_double_eq_tol(outing.plan.visits.items[1].time, second + 4, 1e-3);
    assert_flown_as_chosen(&outing, 0);
    assert_flown_as_chosen(&outing, 1);
    outing_free(&outing);
}
END_TEST

START_TEST(a_pass_is_put_off_until_it_is_clear)
{
    // The zone is over the far end of the pass only, so the leg to it is clear at any time.
    Outing outing = aeroplane_outing(1);
    outing_add_pass(&outing, (Pose){{600, 0, 80}, 0, 0}, 20);
    field_add_box(&outing.world, (Vec2){680, -20}, (Vec2){700, 20}, -INFINITY, INFINITY);
    ARRAY_LAST(&outing.world.obstacles).since = 0;
    ARRAY_LAST(&outing.world.obstacles).until = 60;
    outing_assert_planned(&outing);
    assert_flown_as_chosen(&outing, 0);
    ck_assert_double_gt(outing.plan.visits.items[0].time, 55);
    ck_assert_double_lt(outing.plan.visits.items[0].time, 70);
    outing_free(&outing);
}
END_TEST

START_TEST(another_pass_replaces_a_blocked_or_late_one_unless_there_are_partners)
{
    for (int kind = 0; kind < 4; kind++) {
        Outing outing = aeroplane_outing(kind);
        Target *target = outing_add_pass(&outing, (Pose){{650, 0, 80}, PI, 0}, 20);
        target->partners = kind / 2;
        if (kind % 2)
            outing.task.errands.items[0].window.high = 28;
        else
            field_add_box(&outing.world, (Vec2){640, -5}, (Vec2){645, 5}, -INFINITY, 82);
        outing_assert_planned(&outing);
        ck_assert_int_eq(outing.plan.visits.count, target->partners == 0);
        ck_assert_int_eq(outing.plan.skips.count, target->partners);
        ARRAY_EACH (const Visit, visit, &outing.plan.visits) {
            ck_assert_double_le(visit->time, outing.task.errands.items[0].window.high + ON_TIME);
            for (int i = 0; i <= OUTING_DWELL; i++)
                ck_assert_double_le(vec2_distance(vec3_xy(place_at(&outing, visit->time + i)),
                                                  vec3_xy(target->position)),
                                    target->radius);
        }
        outing_free(&outing);
    }
}
END_TEST

START_TEST(chosen_courses_give_exactly_the_dubins_tour)
{
    for (int seed = 0; seed < 300; seed++) {
        Pose last = {{0, 0, 0}, NAN, 0};
        Pose end = {{seed % 5, 0, 0}, NAN, 0};
        Outing outing = outing_make(field_aeroplane(last, end), 0, 0, seed);
        outing.vehicle.start.speed = NAN;
        outing.vehicle.performance = (Performance){1, 1, 1, 1, radians(15), 2, 0};
        double length = 0;
        for (int i = 0; i < 4; i++) {
            Vec2 place = {random_below(outing.random, 9) - 4, 1 + random_below(outing.random, 6)};
            Pose pose = {vec3_at(place, 0), TAU * random_below(outing.random, 12) / 12, 0};
            outing_add_target(&outing, place, 0, INFINITY)->radius = 0;
            ARRAY_LAST(&outing.task.errands).chosen = true;
            ARRAY_LAST(&outing.task.errands).pass = (Pass){.entry = pose, .quality = 1};
            Pose back = {pose.position, pose.yaw + PI, 0};
            length += (i == 0 ? dubins_to_point(back, vec3_xy(last.position), 1)
                              : dubins_shortest(last, pose, 1))
                          .length;
            last = pose;
        }
        length += dubins_to_point(last, vec3_xy(end.position), 1).length;
        outing.vehicle.end.by = length;
        ck_assert(outing_plan(&outing));
        ck_assert_int_eq(outing.plan.visits.count, 4);
        ck_assert_double_eq_tol(outing.plan.arrival, length, 1e-5);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_multirotor_dwells_and_its_plan_finishes_after_that)
{
    Outing outing = outing_make(field_multirotor(START.position, END.position), 60, 120, 1);
    outing.vehicle.end = (End){.at = NAN, .by = INFINITY};
    outing_add_target(&outing, (Vec2){100, 0}, 30, INFINITY)->dwell = 12;
    Target *second = outing_add_target(&outing, (Vec2){100, 100}, 0, INFINITY);
    second->dwell = 7;
    second->leg = 25;
    outing_assert_planned(&outing);
    ck_assert_double_eq_tol(outing.plan.visits.items[0].time, 30, 1e-3);
    assert_near(place_at(&outing, 30), place_at(&outing, 42), 1e-6);
    ck_assert_double_eq_tol(outing.plan.visits.items[1].time, 67, 1e-3);
    ck_assert_double_eq_tol(outing.plan.finish, 74, 1e-3);

    // The whole of the dwell must fit into its endurance.
    outing.vehicle.endurance = 70;
    outing_assert_planned(&outing);
    ck_assert_int_eq(outing.plan.visits.count, 1);
    outing_free(&outing);
}
END_TEST

START_TEST(a_multirotor_that_stops_almost_at_once_keeps_deadlines_with_no_slack)
{
    Outing outing = outing_make(field_multirotor((Vec3){0}, (Vec3){0}), 0, 0, 1);
    outing.vehicle.performance = (Performance){0, 1, 1, 0, radians(15), 1e6, 0};
    Vec2 last = {0};
    double time = 0;
    for (int i = 0; i < 60; i++) {
        Vec2 place = {random_below(outing.random, 8), random_below(outing.random, 8)};
        time += vec2_distance(last, place);
        Target *target = outing_add_target(&outing, place, 0, time);
        target->radius = 0;
        target->dwell = i % 4;
        ARRAY_LAST(&outing.task.errands).chosen = true;
        ARRAY_LAST(&outing.task.errands).pass =
            (Pass){.entry = {vec3_at(place, 0), NAN, 0}, .duration = target->dwell, .quality = 1};
        time += target->dwell;
        last = place;
    }
    outing.vehicle.end.by = time + vec2_length(last);
    ck_assert_msg(outing_plan(&outing), "%s", outing.setback.error.message);
    ck_assert_int_eq(outing.plan.visits.count, 60);
    outing_free(&outing);
}
END_TEST

START_TEST(a_visit_waits_for_the_window_of_the_set_leg_after_it)
{
    Outing outing = aeroplane_outing(1);
    outing_add_pass(&outing, (Pose){{500, 0, 80}, 0, 0}, 20);
    outing_add_target(&outing, (Vec2){1200, 0}, 100, 110)->leg = 30;
    outing_assert_planned(&outing);
    ck_assert_int_eq(outing.plan.visits.count, 2);
    ck_assert_double_eq_tol(outing.plan.visits.items[0].time, 100 - 30 - OUTING_DWELL, 1e-3);
    ck_assert_double_eq_tol(outing.plan.visits.items[1].time, 100, 1e-3);
    outing_free(&outing);
}
END_TEST

START_TEST(the_first_leg_is_quickened_for_the_time_that_a_dwell_takes)
{
    // At a cruise of 10 m/s the flying alone would be on time.
    Outing outing = outing_make(field_multirotor(START.position, END.position), 60, 120, 1);
    outing.vehicle.performance.cruise = 10;
    outing.vehicle.end.by = 230;
    outing_add_target(&outing, (Vec2){1000, 0}, 0, INFINITY)->dwell = 50;
    outing_assert_planned(&outing);
    ck_assert_int_eq(outing.plan.visits.count, 1);
    ck_assert_double_gt(airspeed_at(&outing, 40), 11);
    ck_assert_double_lt(airspeed_at(&outing, 40), 13);
    outing_free(&outing);
}
END_TEST

START_TEST(what_comes_after_a_dropped_target_is_dropped)
{
    Outing outing = aeroplane_outing(1);
    outing_add_target(&outing, (Vec2){500, 0}, 0, 5);
    for (int i = 1; i < 4; i++)
        outing_add_target(&outing, (Vec2){500 + 300 * i, 0}, 0, INFINITY);
    outing.targets.items[1].after = (IntArray){(int[]){0}, 1, 1};
    outing.targets.items[3].after = (IntArray){(int[]){1}, 1, 1};
    outing_assert_planned(&outing);
    ck_assert_int_eq(outing.plan.visits.count, 1);
    ck_assert_int_eq(outing.plan.visits.items[0].target, 2);
    ck_assert_int_eq(outing.plan.skips.count, 3);
    ck_assert_ptr_nonnull(strstr(outing.plan.skips.items[2].reason, "comes after"));

    // What a required target comes after is required too.
    outing.targets.items[3].required = true;
    ck_assert(!outing_plan(&outing));
    ck_assert_int_eq(outing.setback.target, 0);
    outing_free(&outing);
}
END_TEST

START_TEST(the_earliest_time_that_is_named_is_of_the_visit_and_works)
{
    Outing outing = aeroplane_outing(1);
    Target *target = outing_add_pass(&outing, (Pose){{600, 0, 80}, 0, 0}, 17);
    target->required = true;
    target->partners = 1;
    outing.task.errands.items[0].window = (Interval){10, 10};
    ck_assert(!outing_plan(&outing));
    double earliest = outing.setback.earliest;
    outing.task.errands.items[0].window = (Interval){earliest - 0.05, earliest - 0.05};
    ck_assert(!outing_plan(&outing));
    outing.task.errands.items[0].window = (Interval){earliest, earliest};
    outing_assert_planned(&outing);
    outing_free(&outing);
}
END_TEST

SUITE("route passes", a_path_ends_at_its_final_airspeed_whenever_it_has_the_room,
      every_planner_flies_a_pass_on_time_at_its_airspeed,
      a_pass_too_close_for_its_airspeed_is_reached_by_a_longer_way,
      a_pass_is_put_off_if_the_next_is_too_close_to_lose_the_time_in,
      a_pass_is_put_off_until_it_is_clear,
      another_pass_replaces_a_blocked_or_late_one_unless_there_are_partners,
      chosen_courses_give_exactly_the_dubins_tour,
      a_multirotor_dwells_and_its_plan_finishes_after_that,
      a_multirotor_that_stops_almost_at_once_keeps_deadlines_with_no_slack,
      a_visit_waits_for_the_window_of_the_set_leg_after_it,
      the_first_leg_is_quickened_for_the_time_that_a_dwell_takes,
      what_comes_after_a_dropped_target_is_dropped,
      the_earliest_time_that_is_named_is_of_the_visit_and_works)
