// Speed intervals against the whole fleet. A vehicle that plans knows only of those before it.
#include "agent/planning/planner.h"
#include "coordinator/inspect/inspect.h"

static void narrow(const Scenario *scenario, Outcome *outcome, const Envelope *envelope,
                   const ReservationArray *fleet, int vehicle)
{
    const Planner *planner = planner_find(scenario->vehicles.items[vehicle].planner);
    Sortie *sortie = &outcome->sorties.items[vehicle];
    if (sortie->speed_intervals.count == 0 || !planner->annotate)
        return;

    Leg leg = {.surroundings = {leg_space(&scenario->world, envelope), fleet, vehicle},
               .envelope = *envelope,
               .from = {.time = trajectory_start_time(&sortie->first_plan)}};
    Plan plan = {.trajectory = sortie->first_plan, .speed_intervals = sortie->speed_intervals};
    planner->annotate(&leg, &plan);
    sortie->speed_intervals = plan.speed_intervals;
}

void inspect_speed_intervals(const Scenario *scenario, Outcome *outcome)
{
    int claims = 0;
    ARRAY_EACH (const Sortie, sortie, &outcome->sorties)
        claims += sortie->speed_intervals.count;
    if (claims == 0)
        return;

    Conditions conditions = scenario_conditions(scenario, outcome->flown);
    Envelope *envelopes = memory_allocate((size_t)outcome->sorties.count, sizeof *envelopes);
    ReservationArray fleet = {0};
    for (int i = 0; i < outcome->sorties.count; i++) {
        const Trajectory *plan = &outcome->sorties.items[i].first_plan;
        if (plan->knots.count > 0 && envelope_derive(&scenario->vehicles.items[i].performance,
                                                     &conditions, &envelopes[i], NULL))
            ARRAY_PUSH(&fleet, reservation_make(i, 1, envelopes[i].margin, plan));
    }
    ARRAY_EACH (const Reservation, own, &fleet)
        narrow(scenario, outcome, &envelopes[own->vehicle], &fleet, own->vehicle);
    reservations_free(&fleet);
    free(envelopes);
}
