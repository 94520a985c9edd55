#include "agent/progress.h"

#include "core/fleet/errands.h"

#define GIVE_UP 180.0 // s without a route, after which the vehicle stays in its hold

// Sends a report, and releases its text.
static bool deliver(Port *port, Report report, Error *error)
{
    bool sent = port_send(port, &(Message){.kind = MESSAGE_REPORT, .report = report}, error);
    free(report.text);
    return sent;
}

static bool report(Port *port, ReportKind kind, double time, char *text, Error *error)
{
    return deliver(port, (Report){.kind = kind, .time = time, .target = -1, .text = text}, error);
}

static void cross_off(Pilot *pilot, int target)
{
    errands_cross_off(&pilot->progress.task.errands, target);
    errands_cross_off(&pilot->offer.task.errands, target);
}

void progress_withdraw(Pilot *pilot, int target)
{
    // The target may come back with a later task, and is then to be planned afresh.
    cross_off(pilot, target);
    visits_cross_off(&pilot->claim.flying.visits, target);
    visits_cross_off(&pilot->claim.proposal.plan.visits, target);
}

// Gives a target back to the coordinator, and releases the reason.
static bool give_back(Pilot *pilot, Port *port, int target, char *reason, Error *error)
{
    progress_withdraw(pilot, target);
    return deliver(
        port,
        (Report){.kind = REPORT_MISSED, .time = port_time(port), .target = target, .text = reason},
        error);
}

static bool give_all_back(Pilot *pilot, Port *port, Error *error)
{
    const ErrandArray *errands = &pilot->progress.task.errands;
    while (errands->count > 0) {
        char *reason = pilot->recovery.diverted
                           ? text_format("it had to hold: %s", pilot->recovery.reason.message)
                           : text_copy("a change of plan broke the visit off");
        if (!give_back(pilot, port, errands->items[0].target, reason, error))
            return false;
    }
    return true;
}

bool progress_switch(Pilot *pilot, Port *port, Error *error)
{
    Progress *progress = &pilot->progress;
    const Plan *plan = &pilot->claim.flying;
    witness_switch(&pilot->witness, plan);
    if (pilot->purpose == PURPOSE_OFFER) {
        ARRAY_FREE(&progress->task.errands);
        progress->task = pilot->offer.task;
        progress->finished = false;
        pilot->offer = (Offer){0};
        if (pilot->launched && !report(port, REPORT_TAKEN, port_time(port), NULL, error))
            return false;
    }

    // The others will put their arrival off to match a later one.
    if (plan->arrival > progress->task.arrive_at + ON_TIME)
        progress->task.arrive_at = least(plan->arrival, vehicle_deadline(&pilot->briefing.vehicle));

    // Before the launch, the coordinator reads what is left out from the plan.
    ARRAY_EACH (const Skip, skip, &plan->skips) {
        if (!pilot->launched)
            cross_off(pilot, skip->target);
        else if (errands_find(&progress->task.errands, skip->target) &&
                 !give_back(pilot, port, skip->target, text_copy(skip->reason), error))
            return false;
    }
    return true;
}

static bool report_finding(Pilot *pilot, Port *port, const Finding *finding, Error *error)
{
    Visit visit = finding->visit;
    if (finding->fault)
        return give_back(pilot, port, visit.target, text_copy(finding->fault), error);
    cross_off(pilot, visit.target);
    return deliver(
        port, (Report){REPORT_VISITED, visit.time, visit.target, .quality = visit.quality}, error);
}

static bool report_visits(Pilot *pilot, Port *port, const Telemetry *telemetry, Error *error)
{
    FindingArray findings = {0};
    witness_observe(&pilot->witness, telemetry, pilot->guidance.position);
    witness_judge(&pilot->witness, &pilot->briefing, &pilot->progress.task, &pilot->claim.flying,
                  port_time(port), &findings);
    bool sent = true;
    ARRAY_EACH (const Finding, finding, &findings) {
        sent = sent && report_finding(pilot, port, finding, error);
        free(finding->fault);
    }
    ARRAY_FREE(&findings);
    return sent;
}

// Reports the finish of a route, or of waiting in a hold for one.
static bool report_finish(Pilot *pilot, Port *port, Error *error)
{
    const Plan *plan = &pilot->claim.flying;
    const Recovery *recovery = &pilot->recovery;
    double now = port_time(port);
    double idle = recovery->diverted ? plan->trajectory.hold_time : plan->finish;
    bool busy = pilot->duty.active && now < trajectory_exit_time(&plan->trajectory);
    if (pilot->progress.finished || busy || now < idle)
        return true;
    if (!give_all_back(pilot, port, error))
        return false;
    if (!recovery->diverted) {
        pilot->progress.finished = true;
        return report(port, REPORT_FINISHED, plan->finish, NULL, error);
    }

    pilot->progress.finished = now > recovery->since + GIVE_UP;
    return !pilot->progress.finished ||
           (report(port, REPORT_STUCK, now, text_copy(recovery->reason.message), error) &&
            report(port, REPORT_FINISHED, now, NULL, error));
}

bool progress_report(Pilot *pilot, Port *port, const Telemetry *telemetry, Error *error)
{
    if (!report_visits(pilot, port, telemetry, error))
        return false;
    double arrival = pilot->claim.flying.arrival;
    if (!pilot->progress.arrived && arrival <= port_time(port)) {
        pilot->progress.arrived = true;
        if (!report(port, REPORT_ARRIVED, arrival, NULL, error))
            return false;
    }
    return report_finish(pilot, port, error);
}
