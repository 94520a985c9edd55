#include "agent/tasking.h"

#include "core/fleet/errands.h"

// Several vehicles may be given tasks in one tick, and each round lets at least one plan through.
#define MOST_TRIES 8

static bool refuse(Pilot *pilot, Port *port, Setback *setback, Error *error)
{
    pilot->offer.open = false;
    Refusal refusal = {setback->error.message, setback->earliest, setback->target,
                       setback->cause == CAUSE_FLEET};
    return port_send(port, &(Message){.kind = MESSAGE_REFUSAL, .refusal = refusal}, error);
}

bool tasking_assign(Pilot *pilot, Port *port, Assignment *assignment, Error *error)
{
    ARRAY_EACH (const Errand, errand, &assignment->task.errands)
        if (errand->target >= pilot->briefing.targets.count)
            return FAIL(error, "assigned target %d, which it has not heard of", errand->target);
    ARRAY_FREE(&pilot->offer.task.errands);
    pilot->offer = (Offer){.open = pilot->launched, .task = assignment->task};
    assignment->task = (Task){0};
    if (pilot->launched)
        return true;

    RouteRequest request = pilot_replan(pilot, &pilot->offer.task, 0).request;
    if (assignment->probe)
        request.surroundings.reservations = NULL;
    Proposal proposal = {.switch_time = request.from.time};
    Setback setback;
    return route_plan(&request, &proposal.plan, &setback)
               ? pilot_propose(pilot, port, proposal, PURPOSE_OFFER, error)
               : refuse(pilot, port, &setback, error);
}

// Plans a task, and fails if the vehicle would be worse off with that plan than it is.
static bool plan_gain(const Pilot *pilot, const Task *task, double now, Plan *plan,
                      Setback *setback)
{
    Replan replan = pilot_replan(pilot, task, now);
    if (!replan_retask(&replan, plan, setback))
        return false;

    const Vehicle *vehicle = &pilot->briefing.vehicle;
    double due =
        fmax(fmin(vehicle_deadline(vehicle), vehicle->end.at), pilot->claim.flying.arrival);
    const Skip *objection = errands_objection(&pilot->progress.task.errands, &task->errands, plan,
                                              &pilot->briefing.targets);
    if (objection) {
        setback_set(setback, CAUSE_BLOCKED, "%s", objection->reason);
        setback->target = objection->target;
    } else if (plan->arrival > due + ON_TIME) {
        setback_set(setback, CAUSE_LATE, "it would reach its end %.1f s late", plan->arrival - due);
    } else {
        return true;
    }
    plan_free(plan);
    return false;
}

// The fleet's time to arrive together can be moved, so it gives way to the task.
static bool plan_offer(const Pilot *pilot, double now, Plan *plan, Setback *setback)
{
    const Task *task = &pilot->offer.task;
    Task hurried = {.errands = task->errands, .arrive_at = NAN, .hurry = true};
    if (plan_gain(pilot, task, now, plan, setback))
        return true;
    if (isnan(task->arrive_at) || !plan_gain(pilot, &hurried, now, plan, &(Setback){0}))
        return false;
    if (plan->arrival >= task->arrive_at)
        return true;
    plan_free(plan);
    return false;
}

bool tasking_step(Pilot *pilot, Port *port, Error *error)
{
    if (!pilot->offer.open || pilot->claim.pending)
        return true;
    double now = port_time(port);
    Proposal proposal = {.switch_time = now + SWITCH_DELAY};
    Setback setback = {0};
    if (proposal.switch_time >= trajectory_exit_time(&pilot->claim.flying.trajectory))
        setback_set(&setback, CAUSE_LATE, "it is leaving the airspace");
    else if (pilot->offer.tries++ == MOST_TRIES)
        setback_set(&setback, CAUSE_FLEET, "other vehicles kept taking the airspace first");
    else if (plan_offer(pilot, now, &proposal.plan, &setback))
        return pilot_propose(pilot, port, proposal, PURPOSE_OFFER, error);
    return refuse(pilot, port, &setback, error);
}
