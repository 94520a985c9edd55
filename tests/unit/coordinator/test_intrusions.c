// Merging the vehicles' news of intruders, and what the news means to a planner.
#include "coordinator/mission/intrusions.h"
#include "tests/support/suite.h"

/// The coordinator's side, with what it broadcast last.
typedef struct Desk {
    Intrusions intrusions;
    Outcome outcome;
    IntruderArray broadcasts;
    IntruderArray picture; // as an agent has it
} Desk;

// News of something that flies west at 20 m/s along a line of northing.
static Intruder westbound(int id, double time, double north, double doubt)
{
    IntruderCourse course = {{1000 - 20 * time, north, 100}, {-20, 0, 0}, 0, doubt, 0.5};
    return (Intruder){.id = id, .time = time, .count = 1, .courses = {course}};
}

// Passes on one vehicle's news, and returns how many bulletins follow.
static int tell(Desk *desk, int vehicle, Intruder news)
{
    intrusions_report(&desk->intrusions, vehicle, &(IntruderArray){&news, 1, 1});
    desk->broadcasts.count = 0;
    intrusions_advance(&desk->intrusions, news.time, &desk->outcome, &desk->broadcasts);
    ARRAY_EACH (const Intruder, bulletin, &desk->broadcasts)
        ck_assert(intruder_note(&desk->picture, bulletin));
    return desk->broadcasts.count;
}

static int live(const Desk *desk, double now)
{
    int count = 0;
    ARRAY_EACH (const Intruder, intruder, &desk->picture)
        count += intruder_is_live(intruder, now);
    return count;
}

static void desk_free(Desk *desk)
{
    intrusions_free(&desk->intrusions);
    outcome_free(&desk->outcome);
    ARRAY_FREE(&desk->broadcasts);
    ARRAY_FREE(&desk->picture);
}

START_TEST(the_sharpest_of_estimates_that_agree_stands_for_the_fleet)
{
    Desk desk = {0};
    ck_assert_int_eq(tell(&desk, 0, westbound(7, 1, 0, 20)), 1);
    ck_assert_int_eq(tell(&desk, 1, westbound(3, 1.2, 4, 8)), 1);
    ck_assert_int_eq(tell(&desk, 0, westbound(7, 1.5, 0, 20)), 0);
    ck_assert_int_eq(desk.picture.count, 1);
    ck_assert_int_eq(desk.picture.items[0].id, 1);
    ck_assert_double_eq(desk.picture.items[0].courses[0].doubt, 8);
    ck_assert_int_eq(desk.outcome.events.count, 1);
    ck_assert_int_eq(desk.outcome.tracks.count, 2);
    ck_assert_int_eq(desk.outcome.tracks.items[0].kind, TRACK_INTRUDER);
    desk_free(&desk);
}
END_TEST

START_TEST(aircraft_that_are_apart_or_seen_side_by_side_stay_two)
{
    Desk desk = {0};
    tell(&desk, 0, westbound(1, 1, 0, 10));
    tell(&desk, 0, westbound(2, 1.2, 20, 8));
    tell(&desk, 1, westbound(1, 1.4, 200, 5));
    ck_assert_int_eq(live(&desk, 2), 3);
    desk_free(&desk);
}
END_TEST

START_TEST(two_estimates_that_come_to_agree_become_one)
{
    Desk desk = {0};
    tell(&desk, 0, westbound(1, 1, 0, 20));
    tell(&desk, 1, westbound(1, 1.2, 150, 20));
    ck_assert_int_eq(live(&desk, 2), 2);
    tell(&desk, 1, westbound(1, 1.7, 5, 6));
    ck_assert_int_eq(live(&desk, 2), 1);
    desk_free(&desk);
}
END_TEST

START_TEST(late_and_repeated_news_changes_nothing)
{
    Desk desk = {0};
    tell(&desk, 0, westbound(1, 2, 0, 10));
    ck_assert_int_eq(tell(&desk, 0, westbound(1, 2, 0, 10)), 0);
    ck_assert_int_eq(tell(&desk, 0, westbound(1, 1, 0, 5)), 0);
    ck_assert_int_eq(tell(&desk, 0, (Intruder){.id = 1, .time = 1.5}), 0);
    ck_assert(!intruder_note(&desk.picture, &(Intruder){.id = 1, .time = 1.5}));
    ck_assert_int_eq(live(&desk, 3), 1);
    desk_free(&desk);
}
END_TEST

START_TEST(news_is_withdrawn_by_its_source_or_expires)
{
    Desk desk = {0};
    tell(&desk, 0, westbound(1, 1, 0, 10));
    tell(&desk, 0, westbound(2, 1, 300, 10));
    ck_assert_int_eq(tell(&desk, 1, (Intruder){.id = 1, .time = 2}), 0);
    ck_assert_int_eq(tell(&desk, 0, (Intruder){.id = 1, .time = 2}), 1);
    ck_assert_int_eq(tell(&desk, 0, (Intruder){.id = 1, .time = 3}), 0);
    ck_assert_int_eq(live(&desk, INTRUDER_LIFE), 1);
    ck_assert_int_eq(live(&desk, INTRUDER_LIFE + 1), 0);

    TrafficArray traffic = {0};
    ARRAY_EACH (const Intruder, intruder, &desk.picture)
        intruder_traffic(intruder, INTRUDER_LIFE + 1, 30, 1, &traffic);
    ck_assert_int_eq(traffic.count, 0);
    desk_free(&desk);
}
END_TEST

START_TEST(spheres_follow_a_turn_without_a_gap_and_grow)
{
    // A circle of 400 m about the origin.
    Intruder intruder = {.id = 1, .time = 10, .count = 1};
    intruder.courses[0] = (IntruderCourse){{400, 0, 100}, {0, 20, 1}, 0.05, 5, 1};
    World world = world_empty();
    intruder_traffic(&intruder, 12, 30, 0.5, &world.traffic);
    double until = 12;
    ARRAY_EACH (const Traffic, sphere, &world.traffic) {
        ck_assert_double_eq(trajectory_start_time(&sphere->trajectory), until);
        until = trajectory_exit_time(&sphere->trajectory);
        double ahead = until - 10;
        assert_near(trajectory_motion(&sphere->trajectory, until).pose.position,
                    vec3_at(vec2_scale(vec2_from_angle(0.05 * ahead), 400), 100 + ahead), 1e-6);
        ck_assert_double_eq_tol(sphere->radius, 30 + (5 + ahead) / 2, 1e-9);
    }
    ck_assert_double_eq(until, 10 + INTRUDER_LIFE);
    world_free(&world);
}
END_TEST

SUITE("intrusions", the_sharpest_of_estimates_that_agree_stands_for_the_fleet,
      aircraft_that_are_apart_or_seen_side_by_side_stay_two,
      two_estimates_that_come_to_agree_become_one, late_and_repeated_news_changes_nothing,
      news_is_withdrawn_by_its_source_or_expires, spheres_follow_a_turn_without_a_gap_and_grow)
