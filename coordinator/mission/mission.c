#include "coordinator/mission/mission.h"

#include "coordinator/inspect/inspect.h"
#include "coordinator/mission/flight.h"
#include "coordinator/mission/live/readiness.h"
#include "coordinator/mission/preflight.h"
#include "coordinator/mission/sorties.h"
#include "coordinator/mission/watch/watches.h"
#include "coordinator/search/campaign.h"
#include "coordinator/search/coverage.h"

#define EXACT_TOLERANCE 0.01 // s that a plan, or a flight that follows it exactly, keeps to

// Derives each vehicle's envelope. Returns false if one cannot fly in the conditions.
static bool derive_envelopes(Mission *mission, bool with_margins)
{
    const Scenario *scenario = mission->scenario;
    Conditions conditions = scenario_conditions(scenario, with_margins);
    for (int index = 0; index < scenario->vehicles.count; index++) {
        const Vehicle *vehicle = &scenario->vehicles.items[index];
        Error error;
        if (!envelope_derive(&vehicle->performance, &conditions, &mission->envelopes[index],
                             &error))
            outcome_add_violation(mission->outcome, "plan", false, index, NAN, "%s: %s",
                                  vehicle->id, error.message);
    }
    return mission->outcome->violations.count == 0;
}

// Fails if the assigner declines the problem.
static bool assign(Mission *mission, Error *error)
{
    const Scenario *scenario = mission->scenario;
    Outcome *outcome = mission->outcome;
    mission_progress(mission, "assigning", 0, scenario->targets.count);
    double start = clock_steady();
    mission->allotment =
        assigner_run(assigner_find(scenario->assigner), scenario, mission->envelopes);
    outcome->timing.assign = clock_steady() - start;
    outcome->bound = mission->allotment.bound;
    outcome->declined = mission->allotment.refusal != NULL;
    if (outcome->declined)
        return FAIL(error, "%s", mission->allotment.refusal);

    for (int i = 0; i < mission->allotment.skips.count; i++) {
        Skip skip = mission->allotment.skips.items[i];
        const Target *target = &scenario->targets.items[skip.target];
        ARRAY_PUSH(&outcome->skips, (Skip){skip.target, text_copy(skip.reason)});
        outcome_add_event(outcome, 0, "skip", -1, "%s", skip.reason)->target = skip.target;
        if (!target->required)
            continue;
        Violation *violation = outcome_add_violation(
            outcome, "required", false, -1, NAN, "%s is required, but %s", target->id, skip.reason);
        violation->target = skip.target;
        if (mission->allotment.earliest.items[i] > target->closes)
            violation->earliest = mission->allotment.earliest.items[i];
    }
    return true;
}

// Gives every target that has no other reason the reason that nothing flies.
static void ground(Mission *mission)
{
    Outcome *outcome = mission->outcome;
    int target_count = mission->scenario->targets.count;
    bool *explained = memory_allocate((size_t)target_count, sizeof *explained);
    ARRAY_EACH (const Skip, skip, &outcome->skips)
        explained[skip->target] = true;
    for (int target = 0; target < target_count; target++)
        if (!explained[target])
            ARRAY_PUSH(&outcome->skips,
                       (Skip){target, text_copy("the mission could not be planned")});
    free(explained);
}

static bool plan_and_fly(Mission *mission, Error *error)
{
    Outcome *outcome = mission->outcome;
    if (mission->crew && !crew_start(mission->crew, true, outcome_spacing(outcome), error))
        return false;

    bool ready;
    roster_open(mission);
    double start = clock_steady();
    if (!preflight_plan(mission, &ready, error))
        return false;
    outcome->timing.plan = clock_steady() - start;

    if (!ready) {
        ground(mission);
    } else if (!mission->crew) {
        sorties_note_plans(mission);
        watches_foresee(mission);
        sorties_from_plans(mission);
    } else {
        sorties_note_plans(mission);
        if (!readiness_await(mission, error) || !flight_follow(mission, error))
            return false;
        sorties_from_flights(mission);
    }
    sorties_note_endurance(mission);
    return !mission->crew || crew_stop(mission->crew, error);
}

static void mission_free(Mission *mission)
{
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        plan_free(&mission->members[vehicle].plan);
        ARRAY_FREE(&mission->members[vehicle].task.errands);
        ARRAY_FREE(&mission->members[vehicle].offer.errands);
        random_destroy(mission->members[vehicle].random);
    }
    free(mission->members);
    free(mission->envelopes);
    allotment_free(&mission->allotment);
    roster_free(&mission->roster);
    ledger_free(&mission->ledger);
}

bool mission_run(const Scenario *scenario, Goal goal, const Venue *venue, Listener listener,
                 Outcome *outcome, int *signal, Error *error)
{
    int count = scenario->vehicles.count;
    bool with_margins = goal == GOAL_FLY || goal == GOAL_REHEARSE;
    Campaign campaign = campaign_begin(scenario, with_margins, outcome);
    Scenario known = scenario_at_launch(&campaign.scenario);
    Mission mission = {
        .scenario = &known,
        .tolerance = scenario_conditions(scenario, with_margins).exact ? EXACT_TOLERANCE
                                                                       : scenario->time_tolerance,
        .arrive_at = NAN,
        .venue = venue,
        .listener = listener,
        .outcome = outcome,
        .envelopes = memory_allocate((size_t)count, sizeof(Envelope)),
        .members = memory_allocate((size_t)count, sizeof(Member)),
        .ledger = ledger_create(scenario->world.airspace.separation, count),
    };
    for (int vehicle = 0; vehicle < count; vehicle++)
        mission.members[vehicle].finish = NAN;
    outcome->flown = goal == GOAL_FLY;
    outcome->seed = scenario->seed;
    *signal = 0;

    bool working = true;
    if (!derive_envelopes(&mission, with_margins)) {
        ground(&mission);
    } else if (!assign(&mission, error)) {
        working = false;
    } else if (goal == GOAL_ASSIGN) {
        ARRAY_ASSIGN(&outcome->visits, &mission.allotment.visits);
        watches_foresee(&mission);
    } else {
        mission.crew = goal == GOAL_FLY ? crew_create(&campaign.scenario, venue) : NULL;
        working = plan_and_fly(&mission, error);
        *signal = mission.crew ? crew_close(mission.crew) : 0;
    }
    for (int target = known.targets.count; target < campaign.scenario.targets.count; target++)
        ARRAY_PUSH(&outcome->skips,
                   (Skip){target, text_copy("no vehicle was flying when it was to be added")});
    mission_free(&mission);
    campaign_end(&campaign, outcome);
    if (!working || *signal != 0)
        return false;

    // Whatever was planned or flown gets a second opinion.
    if (outcome->flown && outcome_has_flights(outcome))
        inspect_confirm_visits(scenario, outcome);
    inspect_outcome(scenario, outcome);
    if (goal != GOAL_ASSIGN)
        coverage_measure(scenario, outcome);
    return true;
}
