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
    for (int index = 0; index < scenario->vehicles.count; index++) {
        const Vehicle *vehicle = &scenario->vehicles.items[index];
        Conditions conditions = scenario_vehicle_conditions(scenario, index, with_margins);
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

static bool fly(Mission *mission, Journal *journal, Error *error)
{
    if (!flight_follow(mission, journal, error))
        return false;
    sorties_from_flights(mission);
    return true;
}

// No order is accepted before the launch, so nothing can fail or need the journal.
static void answer_early(void *context)
{
    Mission *mission = context;
    counter_serve(&mission->counter, mission, NULL, NULL);
    counter_reply(&mission->counter);
}

static bool plan_and_fly(Mission *mission, Journal *journal, Error *error)
{
    bool ready;
    roster_open(mission);
    double start = clock_steady();
    if (!preflight_plan(mission, &ready, error))
        return false;
    mission->outcome->timing.plan = clock_steady() - start;
    if (!ready) {
        ground(mission);
        return true;
    }

    sorties_note_plans(mission);
    if (mission->crew)
        return readiness_await(mission, error) && fly(mission, journal, error);
    watches_foresee(mission);
    sorties_from_plans(mission);
    return true;
}

// Takes a mission to its goal: from the start, or from the journal if it is in flight already.
static bool pursue(Mission *mission, Goal goal, Journal *journal, Error *error)
{
    Crew *crew = mission->crew;
    bool resumed = crew && crew_in_flight(crew);
    if (!resumed && !assign(mission, error))
        return false;
    if (goal == GOAL_ASSIGN) {
        ARRAY_ASSIGN(&mission->outcome->visits, &mission->allotment.visits);
        watches_foresee(mission);
        return true;
    }

    if ((crew && !crew_start(crew, true, outcome_spacing(mission->outcome), error)) ||
        !(resumed ? fly(mission, journal, error) : plan_and_fly(mission, journal, error)))
        return false;
    sorties_note_endurance(mission);
    return !crew || crew_stop(crew, error);
}

void mission_free(Mission *mission)
{
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        plan_free(&mission->members[vehicle].plan);
        ARRAY_FREE(&mission->members[vehicle].task.errands);
        ARRAY_FREE(&mission->members[vehicle].offer.errands);
        ARRAY_FREE(&mission->members[vehicle].contact.lapsed);
        random_destroy(mission->members[vehicle].random);
    }
    free(mission->members);
    free(mission->envelopes);
    allotment_free(&mission->allotment);
    roster_free(&mission->roster);
    ledger_free(&mission->ledger);
}

bool mission_run(Scenario *scenario, Goal goal, const Venue *venue, Listener listener,
                 Outcome *outcome, Error *error)
{
    int count = scenario->vehicles.count;
    bool with_margins = goal == GOAL_FLY || goal == GOAL_REHEARSE;
    Campaign campaign = campaign_begin(scenario, with_margins, outcome);
    Scenario known = scenario_at_launch(&campaign.scenario);
    Mission mission = {
        .scenario = &known,
        .original = scenario,
        .campaign = &campaign,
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

    bool working = true;
    if (!derive_envelopes(&mission, with_margins)) {
        ground(&mission);
    } else if (goal != GOAL_FLY) {
        working = pursue(&mission, goal, NULL, error);
    } else {
        Journal *journal = journal_create(venue, scenario, &campaign.scenario);
        mission.counter = counter_open(venue->board);
        mission.crew = crew_create(&campaign.scenario, venue);
        crew_occupy(mission.crew, (Pastime){&mission, answer_early});
        working = pursue(&mission, goal, journal, error);
        crew_close(mission.crew);
        counter_close(&mission.counter);
        journal_close(journal);
    }
    for (int target = known.targets.count; target < campaign.scenario.targets.count; target++)
        ARRAY_PUSH(&outcome->skips,
                   (Skip){target, text_copy("no vehicle was flying when it was to be added")});
    mission_free(&mission);
    campaign_end(&campaign, outcome);
    if (!working)
        return false;

    // Whatever was planned or flown gets a second opinion.
    if (outcome->flown && outcome_has_flights(outcome))
        inspect_confirm_visits(scenario, outcome);
    inspect_outcome(scenario, outcome);
    if (goal != GOAL_ASSIGN)
        coverage_measure(scenario, outcome);
    return true;
}
