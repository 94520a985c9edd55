#include "agent/task/tasking.h"

#include "core/fleet/errands.h"

// Several vehicles may be given tasks in one tick, and each round lets at least one plan through.
#define MOST_TRIES 8

static bool refuse(Pilot *pilot, Port *port, Setback *setback, Error *error)
{
    // The coordinator may have called the offer off, and not know whether it had been taken.
    pilot->offer.open = false;
    pilot->progress.finished = false;
    Refusal refusal = {setback->error.message, setback->earliest, setback->target,
                       setback->cause == CAUSE_FLEET, pilot->offer.number};
    return port_send(port, &(Message){.kind = MESSAGE_REFUSAL, .refusal = refusal}, error);
}

bool tasking_assign(Pilot *pilot, Port *port, Assignment *assignment, Error *error)
{
    // The recap that is to come calls it off.
    if (pilot->link.awaits_recap)
        return true;
    ARRAY_EACH (const Errand, errand, &assignment->task.errands)
        if (errand->target >= pilot->briefing.targets.count)
            return FAIL(error, "assigned target %d, which it has not heard of", errand->target);

    // It replaces an offer that has been called off, and may not know of the latest visits.
    if (pilot->launched && pilot->purpose == PURPOSE_OFFER &&
        !pilot_withdraw(pilot, port, INFINITY, error))
        return false;
    outbox_settle(&pilot->outbox, assignment->reports, &assignment->task);
    ARRAY_FREE(&pilot->offer.task.errands);
    pilot->offer = (Offer){assignment->task, pilot->launched, .number = assignment->number};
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

// Until when the plan being flown also serves a new task: the end of the last of the visits with
// which both begin.
static double shared_until(const Plan *plan, const Task *task, double time)
{
    int shared = 0;
    ARRAY_EACH (const Visit, visit, &plan->visits) {
        if (shared == task->errands.count)
            break;
        const Errand *errand = &task->errands.items[shared];
        if (errand->target == visit->target && visit->time >= errand->window.low - ON_TIME &&
            visit->time <= errand->window.high + ON_TIME) {
            shared++;
            time = greatest(time, visit->pass.high);
        } else if (visit->time > time) {
            break;
        }
    }
    return time;
}

// Plans a task, and fails if the vehicle would be worse off with that plan than it is.
static bool plan_gain(const Pilot *pilot, const Replan *replan, Plan *plan, Setback *setback)
{
    const Task *task = replan->request.task;
    if (!replan_retask(replan, plan, setback))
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

// Turning off at once may cost a visit that the old plan only just makes. So failing that, the
// vehicle keeps to the old plan, if it is clear, for as long as the two tasks agree.
static bool plan_task(const Pilot *pilot, const Task *task, double now, Plan *plan,
                      Setback *setback)
{
    Replan replan = pilot_replan(pilot, task, now);
    if (plan_gain(pilot, &replan, plan, setback))
        return true;
    double soonest = replan.switch_time;
    replan.switch_time = shared_until(&pilot->claim.flying, task, soonest);
    return replan.switch_time > soonest && isnan(pilot->recovery.since) &&
           plan_gain(pilot, &replan, plan, setback);
}

// The fleet's time to arrive together can be moved, so it gives way to the task.
static bool plan_offer(const Pilot *pilot, double now, Plan *plan, Setback *setback)
{
    const Task *task = &pilot->offer.task;
    Task hurried = {.errands = task->errands, .arrive_at = NAN, .hurry = true};
    if (plan_task(pilot, task, now, plan, setback))
        return true;
    if (isnan(task->arrive_at) || !plan_task(pilot, &hurried, now, plan, setback))
        return false;
    if (plan->arrival >= task->arrive_at)
        return true;
    plan_free(plan);
    return setback_set(setback, CAUSE_BLOCKED,
                       "it finds no way to arrive with the others at %.1f s", task->arrive_at);
}

bool tasking_step(Pilot *pilot, Port *port, Error *error)
{
    if (!pilot->offer.open || pilot->claim.pending || link_is_down(&pilot->link))
        return true;
    double now = port_time(port);
    Proposal proposal = {.switch_time = pilot_replan(pilot, &pilot->offer.task, now).switch_time};
    Setback setback = {0};
    if (proposal.switch_time >= trajectory_exit_time(&pilot->claim.flying.trajectory))
        setback_set(&setback, CAUSE_LATE, "it is leaving the airspace");
    else if (pilot->offer.tries++ == MOST_TRIES)
        setback_set(&setback, CAUSE_FLEET, "other vehicles kept taking the airspace first");
    else if (plan_offer(pilot, now, &proposal.plan, &setback))
        return pilot_propose(pilot, port, proposal, PURPOSE_OFFER, error);
    return refuse(pilot, port, &setback, error);
}
