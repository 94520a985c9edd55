// A written result is rejected for each kind of false visit, and a flight keeps only true ones.
#include "sample_mission.h"

#define MOST_CLAIMS 4

/// Aeroplanes a and b fly east at 20 m/s and 60 m up, along y = 0 and y = 100. The camera of a
/// looks straight down, and that of b is on a gimbal.
typedef struct Story {
    const char *targets;       // the rest of the scenario, from inside the list of targets
    Visit claims[MOST_CLAIMS]; // up to the first at a time of zero
    const char *says;          // the violation; NULL if there is none
    const char *route;         // more keys of a; or NULL
} Story;

static SampleMission tell(const Story *story, bool flown)
{
    char *text =
        text_format("vehicles:\n"
                    "  - {id: a, start: {position: [0, 0, 60]}, speed: 20, turn_radius: 40,\n"
                    "     camera: {tilt: 90, fov: 90, resolution: [800, 800]}%s}\n"
                    "  - {id: b, start: {position: [0, 100, 60]}, speed: 20, turn_radius: 40,\n"
                    "     camera: {gimbal: true}}\n"
                    "targets: [%s\n",
                    story->route ? story->route : "", story->targets);
    SampleMission mission = sample_mission_load(text, 0.1);
    free(text);
    for (int i = 0; i < 2; i++)
        sample_mission_fly_straight(&mission, i, (Interval){0, MISSION_SECONDS},
                                    (Vec3){0, i * MISSION_LANE, 60},
                                    (Vec3){MISSION_SPEED * MISSION_SECONDS, i * MISSION_LANE, 60});
    mission.outcome.duration = MISSION_SECONDS;
    mission.outcome.flown = flown;
    for (int i = 0; i < MOST_CLAIMS && story->claims[i].time > 0; i++)
        ARRAY_PUSH(&mission.outcome.visits, story->claims[i]);
    return mission;
}

#define BELOW "{id: t, position: [500, 0, 0], "
#define PAIR "{id: t, position: [500, 50, 0], value: 9, decay: 0.1, views: 2, sensing: {}"
#define TWO "{id: s, position: [200, 0, 0], dwell: 0.4}, " BELOW
#define MAST "[{id: mast, cylinder: {center: [500, 50], radius: 1}, top: 40}]"
#define BY_A(index, start)                                                                         \
    {                                                                                              \
        .target = (index), .vehicle = 0, .time = (start)                                           \
    }
#define BY_B(index, start)                                                                         \
    {                                                                                              \
        .target = (index), .vehicle = 1, .time = (start)                                           \
    }

static const Story stories[] = {
    {BELOW "dwell: 5.9, sensing: {}}]", .claims = {BY_A(0, 22.05)}},
    {BELOW "dwell: 6.1, sensing: {}}]", {BY_A(0, 22.05)}, .says = "off the camera's axis"},
    {BELOW "dwell: 0.9}]", .claims = {BY_A(0, 24.55)}},
    {BELOW "dwell: 1.1}]", {BY_A(0, 24.55)}, .says = "a visit is within 10 m"},
    {BELOW "dwell: 4, sensing: {range: [60.1, 99]}}]", {BY_A(0, 23)}, .says = "the least is 60.1"},
    {BELOW "sensing: {range: [0, 116]}}]", {BY_B(0, 25)}, .says = "116.6 m; the most is 116"},
    {BELOW "sensing: {incidence: 58}}]", {BY_B(0, 25)}, .says = "incidence is 59.0"},
    {BELOW "sensing: {image_speed: 0.34}}]", .claims = {BY_A(0, 25)}},
    {BELOW "sensing: {image_speed: 0.32}}]", {BY_A(0, 25)}, .says = "at 0.33 rad/s"},
    {BELOW "dwell: 30, sensing: {}}]", {BY_B(0, 25)}, .says = "not aloft at 55"},
    {BELOW "dwell: 9, sensing: {}}]\nobstacles: " MAST, {BY_B(0, 24)}, .says = "blocked by mast"},
    {BELOW "dwell: 9, sensing: {}}]\nsimulation: {hidden: " MAST "}", .claims = {BY_B(0, 24)}},
    {PAIR ", view_angle: 79}]", .claims = {BY_A(0, 25), BY_B(0, 25)}},
    {PAIR ", view_angle: 80}]", {BY_A(0, 25), BY_B(0, 25)}, .says = "79.6 degrees apart"},
    {PAIR "}]", {BY_A(0, 25), BY_B(0, 25.03)}, .says = "0.03 s apart"},
    {PAIR "}]", {BY_A(0, 25)}, .says = "it has 1 view and needs 2"},
    {PAIR "}]", {BY_A(0, 25), BY_A(0, 25)}, .says = "more than once"},
    {BELOW "sensing: {}}]", {BY_A(0, 25), BY_B(0, 25)}, .says = "it has 2 views and needs 1"},
    {TWO "after: [s]}]", .claims = {BY_A(0, 10), BY_A(1, 25)}},
    {TWO "after: [s]}]", {BY_A(1, 25)}, .says = "after s, which is not visited"},
    {TWO "after: [s], radius: 900}]", {BY_A(0, 10), BY_B(1, 10.3)}, .says = "before s is done"},
    {TWO "leg: 14.6}]", .claims = {BY_A(0, 10), BY_A(1, 25)}},
    {TWO "leg: 15}]", {BY_A(0, 10), BY_A(1, 25)}, .says = "takes 14.60 s, not 15 s"},
    {TWO "leg: 25, radius: 200}]", .claims = {BY_A(0, 10), BY_B(1, 25)}},
    {TWO "value: 1}]", {BY_A(0, 10), BY_A(1, 25)}, NULL, ", route: [s, t]"},
    {TWO "value: 1}]", {BY_A(0, 10), BY_A(1, 25)}, "has it after t", ", route: [t, s]"},
    {TWO "value: 1}]", {BY_A(0, 10), BY_A(1, 25)}, "not on the route of a", ", route: [s]"},
};

START_TEST(a_false_visit_is_rejected)
{
    for (const Story *story = stories; story < stories + COUNT_OF(stories); story++) {
        SampleMission mission = tell(story, false);
        sample_mission_write(&mission);
        sample_mission_check(&mission);
        if (story->says)
            assert_violates(&mission, "visit", story->says);
        else
            assert_passes(&mission);
        sample_mission_free(&mission);
    }
}
END_TEST

// Confirms a flight's claims, and asserts that what is left is in order.
static SampleMission confirm(Story story)
{
    SampleMission mission = tell(&story, true);
    inspect_confirm_visits(&mission.scenario, &mission.outcome);
    inspect_outcome(&mission.scenario, &mission.outcome);
    assert_passes(&mission);
    return mission;
}

START_TEST(a_claim_moves_to_when_the_conditions_held)
{
    // It is in view from 22 s to 28 s.
    SampleMission mission =
        confirm((Story){BELOW "dwell: 5, sensing: {}}]", .claims = {BY_A(0, 23.6)}});
    ck_assert_int_eq(mission.outcome.visits.count, 1);
    ck_assert_double_eq_tol(mission.outcome.visits.items[0].time, 22.975, 0.03);
    sample_mission_free(&mission);

    mission =
        confirm((Story){BELOW "dwell: 5, at: 24.2, sensing: {}}]", .claims = {BY_A(0, 23.6)}});
    ck_assert_int_eq(mission.outcome.visits.count, 0);
    assert_says(mission.outcome.skips.items[0].reason, "off the camera's axis");
    sample_mission_free(&mission);
}
END_TEST

START_TEST(a_missed_view_takes_its_partner_and_followers_with_it)
{
    SampleMission mission = confirm((Story){
        PAIR "}, {id: u, position: [700, 0, 0], after: [t]}, {id: v, position: [900, 0, 0], "
             "after: [u]}]\nsimulation: {hidden: [{id: crane, top: 45, cylinder: {center: [500, "
             "75], radius: 15}}]}",
        .claims = {BY_A(2, 45), BY_A(0, 25), BY_B(0, 25), BY_A(1, 35)}});
    const Skip *skips = mission.outcome.skips.items;
    ck_assert_int_eq(mission.outcome.visits.count, 0);
    ck_assert_int_eq(mission.outcome.skips.count, 3);
    assert_says(skips[0].reason, "blocked by crane");
    assert_says(skips[1].reason, "after t");
    assert_says(skips[2].reason, "after u");
    sample_mission_free(&mission);
}
END_TEST

START_TEST(views_earn_once_and_have_their_own_quality)
{
    SampleMission mission = confirm((Story){PAIR "}]", .claims = {BY_A(0, 25.5), BY_B(0, 25)}});
    const Visit *visits = mission.outcome.visits.items;
    ck_assert_double_eq_tol(outcome_score(&mission.outcome, &mission.scenario.targets),
                            9 * exp(-2.5), 1e-9);
    double gimbal =
        (1 - (50.0 * 50 + 60 * 60) / (500 * 500)) * (1 - square(atan2(50, 60) / (PI / 2)));
    ck_assert_double_eq_tol(visits[0].quality, gimbal, 1e-9);
    ck_assert(visits[1].quality > 0 && visits[1].quality < gimbal / 2);
    sample_mission_free(&mission);
}
END_TEST

SUITE("inspect visits", a_false_visit_is_rejected, a_claim_moves_to_when_the_conditions_held,
      a_missed_view_takes_its_partner_and_followers_with_it,
      views_earn_once_and_have_their_own_quality)
