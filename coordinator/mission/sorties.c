#include "coordinator/mission/sorties.h"

#include "agent/planning/planner.h"
#include "coordinator/mission/operator/orders.h"

#define SAME_ROW 1e-4 // s within which a regular sample gives way to the start or the exit
#define LEAST_ROWS 3  // for a vehicle with nothing to do but hold

double sorties_end_time(const Mission *mission)
{
    double step = mission->outcome->step;
    double end = 0;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        const Member *member = &mission->members[vehicle];
        if (isnan(member->finish) || member->offered || orders_detain(mission, vehicle))
            return INFINITY;
        double start = mission->scenario->vehicles.items[vehicle].start.time;
        end = greatest(end, greatest(member->finish, member->lost ? 0 : start + LEAST_ROWS * step));
    }
    return step * ceil((end - 1e-9) / step);
}

// Has a planner say again what it reports of a plan, now that the whole fleet is reserved.
static void annotate(Mission *mission, int vehicle)
{
    const Planner *planner = planner_find(mission->scenario->vehicles.items[vehicle].planner);
    const Envelope *envelope = &mission->envelopes[vehicle];
    Plan *plan = &mission->members[vehicle].plan;
    Leg leg = {.surroundings = {leg_space(&mission->scenario->world, envelope),
                                &mission->ledger.reservations, vehicle},
               .envelope = *envelope,
               .from = {.time = trajectory_start_time(&plan->trajectory)}};
    if (planner->annotate)
        planner->annotate(&leg, plan);
}

void sorties_note_plans(Mission *mission)
{
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        annotate(mission, vehicle);
        const Plan *plan = &mission->members[vehicle].plan;
        Sortie *sortie = &mission->outcome->sorties.items[vehicle];
        trajectory_assign(&sortie->first_plan, &plan->trajectory);
        ARRAY_ASSIGN(&sortie->speed_intervals, &plan->speed_intervals);
        outcome_add_event(mission->outcome, 0, "plan", vehicle,
                          "it plans %d visit%s, within a margin of %.1f m", plan->visits.count,
                          plan->visits.count == 1 ? "" : "s", mission->envelopes[vehicle].margin);
        if (plan->note && *plan->note)
            outcome_add_event(mission->outcome, 0, "note", vehicle, "%s", plan->note);
    }
}

static void sample_plan(const Trajectory *trajectory, const Envelope *envelope, double spacing,
                        double end, Flight *flight)
{
    double start = trajectory_start_time(trajectory);
    double exit = trajectory_exit_time(trajectory);
    double last = least(exit - SAME_ROW, end + SAME_ROW);
    ARRAY_PUSH(flight, sample_of_trajectory(trajectory, start, envelope->wind, envelope->hovers));
    for (long row = lround(floor((start + SAME_ROW) / spacing)) + 1; (double)row * spacing < last;
         row++)
        ARRAY_PUSH(flight, sample_of_trajectory(trajectory, (double)row * spacing, envelope->wind,
                                                envelope->hovers));
    if (exit > start && exit < INFINITY)
        ARRAY_PUSH(flight,
                   sample_of_trajectory(trajectory, exit, envelope->wind, envelope->hovers));
}

void sorties_from_plans(Mission *mission)
{
    Outcome *outcome = mission->outcome;
    for (int vehicle = 0; vehicle < outcome->sorties.count; vehicle++)
        mission->members[vehicle].finish = mission->members[vehicle].plan.finish;
    outcome->duration = sorties_end_time(mission);

    for (int vehicle = 0; vehicle < outcome->sorties.count; vehicle++) {
        const Plan *plan = &mission->members[vehicle].plan;
        Sortie *sortie = &outcome->sorties.items[vehicle];
        sample_plan(&plan->trajectory, &mission->envelopes[vehicle], outcome_spacing(outcome),
                    outcome->duration, &sortie->flight);
        sortie->arrival = plan->arrival;
        sortie->length = trajectory_knot_at(&plan->trajectory, plan->finish).distance;
        sortie->bending_energy = path_bending_energy(&plan->trajectory.path, sortie->length);
        ARRAY_EACH (const Visit, visit, &plan->visits)
            roster_visit(mission, *visit);
    }
    roster_close(mission, "no plan visits it");
}

// The length of a flight until a time, and its bending energy from the angles between its steps. A
// vehicle that hovers has none: it turns where it stands.
static void measure(Sortie *sortie, double until, bool hovers)
{
    Vec3 before = {0};
    for (int i = 1; i < sortie->flight.count && !(sortie->flight.items[i - 1].time >= until); i++) {
        Vec3 step =
            vec3_sub(sortie->flight.items[i].position, sortie->flight.items[i - 1].position);
        sortie->length += vec3_length(step);
        double span = (vec3_length(before) + vec3_length(step)) / 2;
        if (i > 1 && !hovers && span > 0)
            sortie->bending_energy += square(vec3_angle_between(before, step)) / span;
        before = step;
    }
}

void sorties_from_flights(Mission *mission)
{
    for (int vehicle = 0; vehicle < mission->outcome->sorties.count; vehicle++)
        measure(&mission->outcome->sorties.items[vehicle], mission->members[vehicle].finish,
                mission->envelopes[vehicle].hovers);
    roster_close(mission, "the simulation ended first");
}

void sorties_note_endurance(Mission *mission)
{
    for (int index = 0; index < mission->outcome->sorties.count; index++) {
        const Vehicle *vehicle = &mission->scenario->vehicles.items[index];
        const Flight *flight = &mission->outcome->sorties.items[index].flight;
        double spent = vehicle->start.time + vehicle->endurance;
        if (flight->count > 0 && ARRAY_LAST(flight).time > spent + mission->outcome->step)
            outcome_add_event(
                mission->outcome, spent, "endurance", index,
                "its endurance runs out while it is aloft; it must be landed by then");
    }
}
