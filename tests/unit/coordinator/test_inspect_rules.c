// Each rule of the inspection catches a flight that breaks it, and passes one that just keeps it.
#include "sample_mission.h"

/// A line to add to the sample mission, and the violation that it must cause, if any.
typedef struct Addition {
    const char *text;
    bool flown;
    const char *rule, *says;
} Addition;

static const Addition additions[] = {
    {.text = "airspace: {separation: 100, floor: 60, ceiling: 60}"},
    {"airspace: {separation: 100.05}", false, "separation", "a and b are 100.00 m apart"},
    {.text = "airspace: {separation: {horizontal: 100, vertical: 15}}"},
    {"airspace: {separation: {horizontal: 101, vertical: 15}}", false, "separation", "1.00 m too"},
    {.text = "obstacles: [{id: m, cylinder: {center: [501, -12], radius: 2}}]"},
    // The samples at x = 500 and 502 are both clear of these.
    {"obstacles: [{id: m, cylinder: {center: [501, -10.46], radius: 0.5}}]", false, "clearance",
     "a is 9.96 m from m at 25."},
    {"airspace: {clearance: 0}\nobstacles: [{id: m, cylinder: {center: [501, 0], radius: 0.2}}]",
     false, "clearance", "inside m"},
    {.text = "obstacles: [{polygon: [[400, -50], [600, -50], [500, 50]], top: 50}]"},
    {"obstacles: [{id: h, polygon: [[400, -50], [600, -50], [500, 50]], top: 51}]", false,
     "clearance", "9.00 m from h"},
    {.text = "obstacles: [{sphere: {center: [500, 0, 60], radius: 5}, active: [25.75, 99]}]"},
    {"obstacles: [{id: s, sphere: {center: [500, 0, 60], radius: 5}, active: [25.72, 99]}]", false,
     "clearance", "9.40 m from s"},
    {.text = "simulation: {hidden: [{cylinder: {center: [700, 0], radius: 5}}]}"},
    {"simulation: {hidden: [{id: crane, cylinder: {center: [700, 0], radius: 5}}]}", true,
     "clearance", "inside crane"},
    {.text = "traffic: [{id: h, radius: 50, path: [[0, 500, 0, 60], [22.5, 500, 0, 60]]}]"},
    {"traffic: [{id: h, radius: 5, path: [[24.05, 501, -500, 60], [26.05, 501, 500, 60]]}]", false,
     "traffic", "a is 0.00 m from h"},
    {.text = "airspace: {boundary: [[-1, -1], [1001, -1], [1001, 999], [-1, 999]]}"},
    {"airspace: {boundary: [[-1, -9], [700.5, -9], [701, 9], [701.5, -9], [1001, -9], [1001, 999],"
     " [-1, 999]]}",
     false, "boundary", "outside the boundary at 35."},
    {"forecast: {velocity: [5.5, 0, 0]}", false, "speed", "14.50 m/s"},
    {.text = "simulation: {wind: {velocity: [5.5, 0, 0]}}", .flown = true},
    {"simulation: {wind: {velocity: [-5.5, 0, 0]}, model: kinematic}", true, "speed", "25.50 m/s"},
};

START_TEST(scenario_sets_the_limits)
{
    for (const Addition *addition = additions; addition < additions + COUNT_OF(additions);
         addition++) {
        SampleMission mission = sample_mission_create(addition->text, 0.1);
        mission.outcome.flown = addition->flown;
        inspect_outcome(&mission.scenario, &mission.outcome);
        if (addition->rule)
            assert_violates(&mission, addition->rule, addition->says);
        else
            assert_passes(&mission);
        sample_mission_free(&mission);
    }
}
END_TEST

typedef enum Fault {
    FAULT_FLOOR,
    FAULT_CEILING,
    FAULT_TURN,
    FAULT_CLIMB,
    FAULT_ACCELERATION,
    FAULT_START_PLACE,
    FAULT_START_TIME,
    FAULT_START_HEADING,
    FAULT_END_PLACE,
    FAULT_END_HEADING,
    FAULT_NO_ARRIVAL,
    FAULT_ARRIVAL,
    FAULT_DEADLINE,
    FAULT_ENDURANCE,
    FAULT_TOGETHER,
    FAULT_NO_ROWS,
    FAULT_NOT_FINITE,
    FAULT_GAP,
    FAULT_VANISHING,
    FAULT_VISIT_PLACE,
    FAULT_VISIT_LATE,
    FAULT_VISIT_EARLY,
    FAULT_VISIT_GROUNDED,
    FAULT_VISIT_TWICE,
    FAULT_REQUIRED,
    FAULT_UNACCOUNTED,
    FAULT_COUNT,
} Fault;

static const char *const findings[FAULT_COUNT][2] = {
    [FAULT_FLOOR] = {"floor", "down at 60.00 m"},
    [FAULT_CEILING] = {"ceiling", "up at 60.00 m"},
    [FAULT_TURN] = {"turn_radius", "b turns with a radius of 33.3"},
    [FAULT_CLIMB] = {"climb_angle", "16.7 degrees"},
    [FAULT_ACCELERATION] = {"acceleration", "2.20 m/s^2 at 10.0 s"},
    [FAULT_START_PLACE] = {"start", "0.02 m from its start"},
    [FAULT_START_TIME] = {"start", "first appears at 0.000"},
    [FAULT_START_HEADING] = {"start", "5.0 degrees off"},
    [FAULT_END_PLACE] = {"end", "0.10 m from its end"},
    [FAULT_END_HEADING] = {"end", "5.0 degrees off"},
    [FAULT_NO_ARRIVAL] = {"end", "a does not reach"},
    [FAULT_ARRIVAL] = {"arrival", "due at 50.02"},
    [FAULT_DEADLINE] = {"deadline", "due by 49.98"},
    [FAULT_ENDURANCE] = {"endurance", "after 50.00 s"},
    [FAULT_TOGETHER] = {"together", "a arrives 0.100 s after b"},
    [FAULT_NO_ROWS] = {"rows", "rows of b are missing"},
    [FAULT_NOT_FINITE] = {"rows", "not finite"},
    [FAULT_GAP] = {"rows", "no row for 0.20 s"},
    [FAULT_VANISHING] = {"rows", "b vanishes at 48.0"},
    [FAULT_VISIT_PLACE] = {"visit", "10.10 m away"},
    [FAULT_VISIT_LATE] = {"visit", "0.02 s late"},
    [FAULT_VISIT_EARLY] = {"visit", "0.02 s early"},
    [FAULT_VISIT_GROUNDED] = {"visit", "not aloft"},
    [FAULT_VISIT_TWICE] = {"visit", "more than once"},
    [FAULT_REQUIRED] = {"required", "tower is required but not visited: it is out of the way"},
    [FAULT_UNACCOUNTED] = {"unaccounted", "tower"},
};

static void commit_fault(SampleMission *mission, Fault fault)
{
    Scenario *scenario = &mission->scenario;
    Outcome *outcome = &mission->outcome;
    Vehicle *a = &scenario->vehicles.items[0];
    Flight *flight = &outcome->sorties.items[1].flight;
    Visit visit = outcome->visits.items[0];
    switch (fault) {
    case FAULT_FLOOR:
        scenario->world.airspace.floor = 60.03;
        break;
    case FAULT_CEILING:
        scenario->world.airspace.ceiling = 59.97;
        break;
    case FAULT_TURN:
        flight->items[100].position.y += 0.06;
        break;
    case FAULT_CLIMB:
        flight->items[100].position.z += 0.6;
        break;
    case FAULT_ACCELERATION:
        flight->items[100].position.x += 0.011;
        break;
    case FAULT_START_PLACE:
        a->start.pose.position.z += 0.02;
        break;
    case FAULT_START_TIME:
        a->start.time = 0.001;
        break;
    case FAULT_START_HEADING:
        a->start.pose.yaw = radians(5);
        break;
    case FAULT_END_PLACE:
        a->end.pose.position.y = 0.1;
        break;
    case FAULT_END_HEADING:
        a->end.pose.pitch = radians(5);
        break;
    case FAULT_NO_ARRIVAL:
        outcome->sorties.items[0].arrival = NAN;
        break;
    case FAULT_ARRIVAL:
        a->end.at = 50.02;
        break;
    case FAULT_DEADLINE:
        a->end.by = 49.98;
        break;
    case FAULT_ENDURANCE:
        a->endurance = 49.98;
        break;
    case FAULT_TOGETHER:
        scenario->arrive_together = scenario->vehicles.items[1].end.present = true;
        outcome->sorties.items[1].arrival = 49.9;
        break;
    case FAULT_NO_ROWS:
        flight->count = 0;
        break;
    case FAULT_NOT_FINITE:
        flight->items[7].position.x = NAN;
        break;
    case FAULT_GAP:
        flight->items[flight->count - 2] = ARRAY_LAST(flight);
        flight->count--;
        break;
    case FAULT_VANISHING:
        flight->count -= 20;
        break;
    case FAULT_VISIT_PLACE:
        scenario->targets.items[0].position.y = 10.1;
        break;
    case FAULT_VISIT_LATE:
        outcome->visits.items[0].time = 25.02;
        break;
    case FAULT_VISIT_EARLY:
        scenario->targets.items[0].opens = 25.02;
        break;
    case FAULT_VISIT_GROUNDED:
        outcome->visits.items[0].time = 51;
        break;
    case FAULT_VISIT_TWICE:
        ARRAY_PUSH(&outcome->visits, visit);
        break;
    case FAULT_REQUIRED:
        scenario->targets.items[1].required = true;
        break;
    default:
        skips_free(&outcome->skips);
    }
}

START_TEST(each_fault_is_found)
{
    for (int fault = 0; fault < FAULT_COUNT; fault++) {
        SampleMission mission = sample_mission_create("", 0.1);
        commit_fault(&mission, (Fault)fault);
        inspect_outcome(&mission.scenario, &mission.outcome);
        assert_violates(&mission, findings[fault][0], findings[fault][1]);
        sample_mission_free(&mission);
    }
}
END_TEST

START_TEST(layers_are_judged_between_samples)
{
    // b drops through a's layer so fast that no sample has it within 15 m of a's height.
    SampleMission mission =
        sample_mission_create("airspace: {separation: {horizontal: 120, vertical: 15}}", 0.1);
    ARRAY_EACH (Sample, sample, &mission.outcome.sorties.items[1].flight)
        sample->position.z = sample->time < 10.05 ? 76 : 44;
    inspect_outcome(&mission.scenario, &mission.outcome);
    assert_violates(&mission, "separation", "15.00 m too close");
    ck_assert_double_eq_tol(sample_mission_violation(&mission, "separation")->time, 10.05, 1e-3);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(nothing_is_said_twice)
{
    SampleMission mission = sample_mission_create("airspace: {separation: 200}", 0.1);
    mission.scenario.world.airspace.floor = 70;
    outcome_add_violation(&mission.outcome, "floor", true, 1, NAN, "known");
    inspect_outcome(&mission.scenario, &mission.outcome);

    // The pair is too close throughout, and both are too low.
    ck_assert_int_eq(mission.outcome.violations.count, 3);
    ck_assert_int_eq(mission.outcome.violations.items[1].other, 1);
    ck_assert_int_eq(mission.outcome.violations.items[2].vehicle, 0);
    ck_assert_int_eq(outcome_status(&mission.outcome), STATUS_UNSAFE);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(missed_visit_becomes_a_skip)
{
    SampleMission mission = sample_mission_create("", 0.1);
    Outcome *outcome = &mission.outcome;
    outcome->flown = true;
    skips_free(&outcome->skips);
    ARRAY_PUSH(&outcome->visits, (Visit){.target = 1, .vehicle = 1, .time = 25});
    inspect_confirm_visits(&mission.scenario, outcome);
    inspect_outcome(&mission.scenario, outcome);

    assert_passes(&mission);
    ck_assert_int_eq(outcome->visits.count, 1);
    ck_assert_int_eq(outcome->skips.count, 1);
    assert_says(outcome->skips.items[0].reason, "from b at 25.00 s, it is 800.00 m away");
    sample_mission_free(&mission);
}
END_TEST

START_TEST(no_flights_means_no_inspection)
{
    SampleMission mission = sample_mission_create("", 0.1);
    ARRAY_EACH (Sortie, sortie, &mission.outcome.sorties)
        sortie->flight.count = 0;
    inspect_outcome(&mission.scenario, &mission.outcome);
    assert_passes(&mission);
    sample_mission_free(&mission);
}
END_TEST

SUITE("inspect_rules", scenario_sets_the_limits, each_fault_is_found,
      layers_are_judged_between_samples, nothing_is_said_twice, missed_visit_becomes_a_skip,
      no_flights_means_no_inspection)
