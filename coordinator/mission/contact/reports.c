#include "coordinator/mission/contact/reports.h"

#include "coordinator/mission/change/offers.h"
#include "coordinator/mission/operator/orders.h"
#include "core/fleet/errands.h"

static void on_visit(Mission *mission, int vehicle, const Report *report)
{
    // What a lost vehicle had done by then counts.
    Member *member = &mission->members[vehicle];
    const Target *target = &mission->scenario->targets.items[report->target];
    Visit visit = {report->target, vehicle, report->time, .quality = report->quality};
    if (member->lost && visit.time + target->dwell > member->finish)
        return;
    errands_cross_off(&member->contact.lapsed, visit.target);
    if (!roster_visit(mission, visit))
        return;
    ARRAY_EACH (const Visit, view, &mission->roster.visits)
        if (view->target == visit.target)
            outcome_add_event(mission->outcome, view->time, "visit", view->vehicle, "it visits %s",
                              target->id)
                ->target = visit.target;
}

static void on_miss(Mission *mission, int vehicle, const Report *report)
{
    Member *member = &mission->members[vehicle];
    errands_cross_off(&member->contact.lapsed, report->target);
    if (errands_find(&member->task.errands, report->target))
        outcome_add_event(mission->outcome, mission->time, "miss", vehicle, "%s", report->text)
            ->target = report->target;
    roster_release(mission, vehicle, report->target, report->text);
}

static bool is_open(const Member *member, int offer)
{
    return member->offered && offer == member->contact.offers;
}

// An offer that was called off has had its new targets withdrawn, but its plan is being flown.
static void on_taken(Mission *mission, int vehicle, const Report *report)
{
    Member *member = &mission->members[vehicle];
    if (is_open(member, report->offer))
        offers_accept(mission, vehicle);
    else if (report->offer > 0 && report->offer <= member->contact.offers)
        member->finish = NAN;
    else
        mission_refuse(mission, vehicle, "it takes a task that it was not offered");
}

static void on_arrival(Mission *mission, int vehicle, const Report *report)
{
    // Only a recall gives a vehicle with no end somewhere to arrive.
    if (!mission->scenario->vehicles.items[vehicle].end.present) {
        outcome_add_event(mission->outcome, report->time, "arrival", vehicle,
                          "it is back at its start");
        return;
    }
    Sortie *sortie = &mission->outcome->sorties.items[vehicle];
    if (isnan(sortie->arrival))
        outcome_add_event(mission->outcome, report->time, "arrival", vehicle, "it reaches its end");
    sortie->arrival = report->time;
}

// One that has been sent to a tracking task finished before it heard of that.
static void on_finish(Member *member, const Report *report)
{
    if (!member->watching || report->time >= trajectory_exit_time(&member->plan.trajectory))
        member->finish = report->time;
}

static void on_stuck(Mission *mission, int vehicle, const Report *report)
{
    Outcome *outcome = mission->outcome;
    outcome_add_event(outcome, report->time, "stuck", vehicle, "it stays in its hold: %s",
                      report->text);
    if (mission->scenario->vehicles.items[vehicle].end.present &&
        isnan(outcome->sorties.items[vehicle].arrival))
        outcome_add_violation(outcome, "end", false, vehicle, report->time,
                              "%s holds short of its end: %s", mission_vehicle_id(mission, vehicle),
                              report->text);
}

// A quality of 1 says that its agent flies it again.
static void on_control(Mission *mission, int vehicle, const Report *report)
{
    outcome_add_event(mission->outcome, report->time, "control", vehicle, "%s", report->text);
    if (report->quality < 1)
        return;
    mission->members[vehicle].finish = NAN;
    roster_reopen(mission);
}

static void act_on(Mission *mission, int vehicle, const Report *report)
{
    switch (report->kind) {
    case REPORT_VISITED:
        on_visit(mission, vehicle, report);
        break;
    case REPORT_MISSED:
        on_miss(mission, vehicle, report);
        break;
    case REPORT_TAKEN:
        on_taken(mission, vehicle, report);
        break;
    case REPORT_ARRIVED:
        on_arrival(mission, vehicle, report);
        break;
    case REPORT_FINISHED:
        on_finish(&mission->members[vehicle], report);
        break;
    case REPORT_CONTROL:
        on_control(mission, vehicle, report);
        break;
    case REPORT_DIRECTED:
        orders_acknowledge(mission, vehicle, report->offer);
        break;
    case REPORT_STRAYED:
        outcome_add_event(mission->outcome, report->time, "stray", vehicle, "%s", report->text);
        break;
    case REPORT_STUCK:
        on_stuck(mission, vehicle, report);
        break;
    }
}

void reports_hear(Mission *mission, int vehicle, const Report *report)
{
    Member *member = &mission->members[vehicle];
    if (report->number > 0 && report->number - 1 != member->contact.reports)
        return;
    member->contact.reports += report->number > 0;

    if ((report->kind == REPORT_VISITED || report->kind == REPORT_MISSED) &&
        (report->target < 0 || report->target >= mission->scenario->targets.count))
        mission_refuse(mission, vehicle, "its report names no known target");
    else if (mission_has_reached(mission, vehicle, report->time) &&
             (!member->lost || report->kind == REPORT_VISITED))
        act_on(mission, vehicle, report);
}

void reports_hear_refusal(Mission *mission, int vehicle, const Refusal *refusal)
{
    if (!is_open(&mission->members[vehicle], refusal->offer))
        return;
    outcome_add_event(mission->outcome, mission->time, "refusal", vehicle,
                      "it cannot take a new task: %s", refusal->reason);
    bool known = refusal->target < mission->scenario->targets.count;
    offers_decline(mission, vehicle, known ? refusal->target : -1, refusal->reason);
}
