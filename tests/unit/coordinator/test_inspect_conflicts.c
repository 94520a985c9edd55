// The conflict report, against flights whose episodes are known in closed form.
#include "sample_mission.h"

static SampleMission pair_load(const char *more)
{
    char *text =
        text_format("vehicles:\n"
                    "  - {id: a, start: {position: [0, 0, 0]}, speed: 20, turn_radius: 0}\n"
                    "  - {id: b, start: {position: [0, 99, 0]}, speed: 20, turn_radius: 0}\n"
                    "%s",
                    more);
    SampleMission mission = sample_mission_load(text, 0.1);
    free(text);
    sample_mission_fly_straight(&mission, 0, (Interval){0, 50}, (Vec3){0}, (Vec3){1000, 0, 0});
    return mission;
}

static void assert_episode(const Episode *episode, Interval times, double distance, double time)
{
    ck_assert_double_eq_tol(episode->times.low, times.low, 1e-4);
    ck_assert_double_eq_tol(episode->times.high, times.high, 1e-4);
    ck_assert_double_eq_tol(episode->distance, distance, 1e-4);
    ck_assert_double_eq_tol(episode->time, time, 1e-4);
}

START_TEST(every_episode_is_listed_in_order)
{
    // b flies abreast of a, closing to 10 m at 10 s and to 20 m at 40 s. A kite hangs 6 m off.
    SampleMission mission =
        pair_load("traffic: [{id: kite, radius: 10, path: [[0, 501, 0, 6], [50, 501, 0, 6]]}]");
    Trajectory weave = {0};
    const Vec2 gaps[] = {{0, 70}, {10, 10}, {25, 70}, {40, 20}, {50, 50}};
    for (int i = 0; i < COUNT_OF(gaps); i++)
        trajectory_add_waypoint(&weave, gaps[i].x, (Vec3){20 * gaps[i].x, gaps[i].y, 0});
    sample_mission_fly(&mission, 1, &weave, (Vec3){0});
    inspect_outcome(&mission.scenario, &mission.outcome);

    const Episode *episodes = mission.outcome.conflicts.items;
    ck_assert_int_eq(mission.outcome.conflicts.count, 3);
    assert_episode(&episodes[0], (Interval){20.0 / 3, 15}, 10, 10);
    assert_episode(&episodes[1], (Interval){24.65, 25.45}, 6, 25.05);
    assert_episode(&episodes[2], (Interval){37, 130.0 / 3}, 20, 40);
    ck_assert(episodes[0].other == 1 && episodes[0].traffic == -1);
    ck_assert(episodes[1].other == -1 && episodes[1].traffic == 0);
    assert_violates(&mission, "separation", "10.00 m apart at 10.0 s");
    trajectory_free(&weave);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(a_layered_episode_lasts_while_both_distances_fail)
{
    // b keeps 40 m abreast of a, and climbs through its level at 2 m/s.
    SampleMission mission = pair_load("airspace: {separation: {horizontal: 50, vertical: 15}}");
    sample_mission_fly_straight(&mission, 1, (Interval){0, 50}, (Vec3){0, 40, -50.1},
                                (Vec3){1000, 40, 49.9});
    inspect_outcome(&mission.scenario, &mission.outcome);
    ck_assert_int_eq(mission.outcome.conflicts.count, 1);
    assert_episode(mission.outcome.conflicts.items, (Interval){17.55, 32.55}, 40, 25.05);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(a_shortfall_within_the_leeway_is_no_conflict)
{
    SampleMission mission = pair_load("");
    sample_mission_fly_straight(&mission, 1, (Interval){0, 50}, (Vec3){0, 29.99, 0},
                                (Vec3){1000, 29.99, 0});
    inspect_outcome(&mission.scenario, &mission.outcome);
    ck_assert_int_eq(mission.outcome.conflicts.count, 0);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(hidden_traffic_counts_against_a_flight_but_not_a_plan)
{
    for (int flown = 0; flown <= 1; flown++) {
        SampleMission mission =
            pair_load("traffic: [{id: far, radius: 10, path: [[0, 0, 900, 0], [50, 9, 900, 0]]}]\n"
                      "simulation: {hidden_traffic: [{id: kite, radius: 10,\n"
                      "  path: [[0, 501, 0, 6], [50, 501, 0, 6]]}]}");
        sample_mission_fly_straight(&mission, 1, (Interval){0, 50}, (Vec3){0, 99, 0},
                                    (Vec3){1000, 99, 0});
        mission.outcome.flown = flown;
        inspect_outcome(&mission.scenario, &mission.outcome);
        if (flown)
            assert_violates(&mission, "traffic", "a is 6.00 m from kite");
        else
            ck_assert_int_eq(mission.outcome.violations.count, 0);
        ck_assert_int_eq(mission.outcome.conflicts.count, flown);
        sample_mission_free(&mission);
    }
}
END_TEST

SUITE("inspect conflicts", every_episode_is_listed_in_order,
      a_layered_episode_lasts_while_both_distances_fail,
      a_shortfall_within_the_leeway_is_no_conflict,
      hidden_traffic_counts_against_a_flight_but_not_a_plan)
