#include "agent/task/progress.h"

#include "core/fleet/errands.h"

#define GIVE_UP 180.0   // s without a route, after which the vehicle stays in its hold
#define CHANCES 5       // round trips for which it keeps its targets while it seeks one
#define LINK_WAIT 600.0 // s in a hold for a link that may be heard, and yet too slow to use

// Takes over the text.
static void report(Pilot *pilot, ReportKind kind, double time, char *text)
{
    outbox_add(&pilot->outbox, (Report){.kind = kind, .time = time, .target = -1, .text = text});
}

static void cross_off(Pilot *pilot, int target)
{
    errands_cross_off(&pilot->progress.task.errands, target);
    errands_cross_off(&pilot->offer.task.errands, target);
}

void progress_withdraw(Pilot *pilot, int target)
{
    // The target may come back with a later task, and is then to be planned afresh.
    pilot->notebook.due = true;
    cross_off(pilot, target);
    visits_cross_off(&pilot->claim.flying.visits, target);
    visits_cross_off(&pilot->claim.proposal.plan.visits, target);
}

void progress_give_back(Pilot *pilot, int target, double now, char *reason)
{
    progress_withdraw(pilot, target);
    outbox_add(&pilot->outbox, (Report){REPORT_MISSED, now, target, .text = reason});
}

static void give_all_back(Pilot *pilot, double now)
{
    const ErrandArray *errands = &pilot->progress.task.errands;
    while (errands->count > 0) {
        char *reason = pilot->recovery.diverted
                           ? text_format("it had to hold: %s", pilot->recovery.reason.message)
                           : text_copy("a change of plan broke the visit off");
        progress_give_back(pilot, errands->items[0].target, now, reason);
    }
}

void progress_switch(Pilot *pilot, double now)
{
    Progress *progress = &pilot->progress;
    const Plan *plan = &pilot->claim.flying;
    witness_switch(&pilot->witness, plan);
    progress->stuck &= pilot->recovery.diverted;
    if (pilot->purpose == PURPOSE_OFFER) {
        ARRAY_FREE(&progress->task.errands);
        progress->task = pilot->offer.task;
        progress->finished = false;
        if (pilot->launched)
            outbox_add(&pilot->outbox,
                       (Report){REPORT_TAKEN, now, -1, .offer = pilot->offer.number});
        pilot->offer = (Offer){0};
    }

    // The others will put their arrival off to match a later one.
    if (plan->arrival > progress->task.arrive_at + ON_TIME)
        progress->task.arrive_at = least(plan->arrival, vehicle_deadline(&pilot->briefing.vehicle));

    // Before the launch, the coordinator reads what is left out from the plan.
    ARRAY_EACH (const Skip, skip, &plan->skips) {
        if (!pilot->launched)
            cross_off(pilot, skip->target);
        else if (errands_find(&progress->task.errands, skip->target))
            progress_give_back(pilot, skip->target, now, text_copy(skip->reason));
    }
}

static void report_visits(Pilot *pilot, const Telemetry *telemetry, double now)
{
    FindingArray findings = {0};
    witness_observe(&pilot->witness, telemetry, pilot->guidance.position);
    witness_judge(&pilot->witness, &pilot->briefing, &pilot->progress.task, &pilot->claim.flying,
                  now, &findings);
    ARRAY_EACH (const Finding, finding, &findings) {
        Visit visit = finding->visit;
        if (finding->fault) {
            progress_give_back(pilot, visit.target, now, finding->fault);
            continue;
        }
        cross_off(pilot, visit.target);
        outbox_add(&pilot->outbox,
                   (Report){REPORT_VISITED, visit.time, visit.target, .quality = visit.quality});
    }
    ARRAY_FREE(&findings);
}

// Reports the finish of a route, or of waiting in a hold for one.
static void report_finish(Pilot *pilot, double now)
{
    const Plan *plan = &pilot->claim.flying;
    Progress *progress = &pilot->progress;
    Recovery *recovery = &pilot->recovery;
    double idle = recovery->diverted ? plan->trajectory.hold_time : plan->finish;
    bool ordered = pilot->obedience.due || pilot->obedience.directive.kind == ORDER_HOLD;
    bool busy = (pilot->duty.active || ordered) && now < trajectory_exit_time(&plan->trajectory);
    if (progress->finished || busy || now < idle)
        return;

    // A wait for the link is not one for a route, which gets its chance afterwards.
    if (recovery->diverted && link_is_down(&pilot->link) && now < idle + LINK_WAIT) {
        recovery->since = now;
        error_format(&recovery->reason, "its link is down, or too slow to reserve a route");
    }
    if (recovery->diverted && now < recovery->since + CHANCES * link_round_trip(&pilot->link))
        return;
    give_all_back(pilot, now);
    progress->finished = !recovery->diverted || progress->stuck || now > recovery->since + GIVE_UP;
    if (progress->finished && recovery->diverted && !progress->stuck)
        report(pilot, REPORT_STUCK, now, text_copy(recovery->reason.message));
    progress->stuck = progress->finished && recovery->diverted;
    if (progress->finished)
        report(pilot, REPORT_FINISHED, recovery->diverted ? now : plan->finish, NULL);
}

void progress_report(Pilot *pilot, const Telemetry *telemetry, double now)
{
    report_visits(pilot, telemetry, now);
    double arrival = pilot->claim.flying.arrival;
    if (!pilot->progress.arrived && arrival <= now) {
        pilot->progress.arrived = true;
        report(pilot, REPORT_ARRIVED, arrival, NULL);
    }
    report_finish(pilot, now);
}
