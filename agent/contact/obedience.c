#include "agent/contact/obedience.h"

#include "agent/pilot.h"

#define RETRY 0.5 // s after finding no plan

static const End NO_END = {.pose.yaw = NAN, .at = NAN, .by = INFINITY, .then = ENDING_HOLD};

static void suspend(Vehicle *vehicle)
{
    vehicle->end = NO_END;
    vehicle->endurance = INFINITY;
}

void obedience_restore(Pilot *pilot, Directive directive, bool due)
{
    Obedience *obedience = &pilot->obedience;
    Vehicle *vehicle = &pilot->briefing.vehicle;
    if (obedience->directive.number > 0) {
        vehicle->end = obedience->end;
        vehicle->endurance = obedience->endurance;
    }
    *obedience = (Obedience){directive, vehicle->end, vehicle->endurance, .due = due};
    if (directive.number > 0)
        vehicle_excuse(vehicle);
    if (directive.kind == ORDER_HOLD) {
        suspend(vehicle);
    } else if (directive.kind == ORDER_RECALL && !vehicle->end.present) {
        vehicle->end = NO_END;
        vehicle->end.present = true;
        vehicle->end.pose.position = vehicle->start.pose.position;
    }
}

bool obedience_hear(Pilot *pilot, Port *port, Directive directive, Error *error)
{
    if (directive.number <= pilot->obedience.directive.number)
        return true;
    obedience_restore(pilot, directive, true);
    pilot->progress.task.arrive_at = NAN;
    pilot->progress.finished = pilot->progress.stuck = false;
    outbox_add(&pilot->outbox,
               (Report){REPORT_DIRECTED, port_time(port), -1, .offer = directive.number});

    // The coordinator has called off any offer, and a proposal is for what is no longer wanted.
    pilot->offer.open = false;
    return pilot_withdraw(pilot, port, INFINITY, error);
}

void obedience_switch(Pilot *pilot, double now)
{
    Obedience *obedience = &pilot->obedience;
    if (!obedience->due || pilot->claim.serial != obedience->serial)
        return;
    obedience->due = false;
    if (obedience->stopgap)
        recovery_restart(&pilot->recovery, now);
}

// Plans a way to the nearest hold, from which recovery will go on looking for a route.
static bool plan_stopgap(Replan replan, Plan *plan)
{
    Vehicle vehicle = *replan.request.vehicle;
    suspend(&vehicle);
    replan.request.vehicle = &vehicle;
    replan.request.task = &(Task){.arrive_at = NAN};
    Setback ignored;
    return replan_retask(&replan, plan, &ignored);
}

bool obedience_step(Pilot *pilot, Port *port, Error *error)
{
    Obedience *obedience = &pilot->obedience;
    double now = port_time(port);
    if (!obedience->due || now < obedience->next_try || pilot->claim.pending ||
        pilot->duty.active || link_is_down(&pilot->link))
        return true;

    // No pass is seen through, and a vehicle that has been to its end may since have left it.
    Plan flying = pilot->claim.flying;
    if (obedience->directive.kind != ORDER_RESUME)
        flying.visits = (VisitArray){0};
    if (obedience->directive.kind == ORDER_RECALL || !pilot->progress.arrived)
        flying.arrival = NAN;
    Replan replan = pilot_replan(pilot, &pilot->progress.task, now);
    replan.flying = &flying;
    if (replan.switch_time >= trajectory_exit_time(&flying.trajectory))
        return true;

    Proposal proposal = {.switch_time = replan.switch_time};
    Setback setback = {0};
    obedience->stopgap = !replan_retask(&replan, &proposal.plan, &setback);
    if (obedience->stopgap) {
        pilot->recovery.reason = setback.error;
        obedience->next_try = now + RETRY;
        if (obedience->directive.kind == ORDER_HOLD || !plan_stopgap(replan, &proposal.plan))
            return true;
    }
    bool sent = pilot_propose(pilot, port, proposal, PURPOSE_ROUTE, error);
    obedience->serial = pilot->claim.proposal.serial;
    return sent;
}
