#include "coordinator/mission/dispatch.h"

#include "coordinator/mission/change/offers.h"
#include "coordinator/mission/change/reassign.h"
#include "coordinator/mission/live/logs.h"
#include "core/fleet/errands.h"

static bool on_proposal(Tower *tower, int vehicle, Proposal *proposal, Error *error)
{
    Mission *mission = tower->mission;
    MailArray mail = {0};
    Verdict verdict = ledger_propose(&mission->ledger, vehicle, proposal, &mail);
    if (verdict.accepted) {
        ARRAY_PUSH(&tower->pending, (Pending){vehicle, *proposal});
        proposal->plan = (Plan){0};
    } else if (verdict.blocker >= 0) {
        outcome_add_event(mission->outcome, mission->time, "rejection", vehicle,
                          "its new plan conflicts with a newer one of %s",
                          mission_vehicle_id(mission, verdict.blocker));
    }
    return mission_post(mission, &mail, error);
}

static void record_switch(Mission *mission, int vehicle, Proposal *proposal)
{
    if (proposal->emergency)
        outcome_add_event(mission->outcome, mission->time, "evasion", vehicle,
                          "it evades from %.1f s, without waiting for the ledger",
                          proposal->switch_time);
    else if (!mission->members[vehicle].watching)
        outcome_add_event(mission->outcome, mission->time, "replan", vehicle,
                          "it flies a new plan from %.1f s", proposal->switch_time);
    const char *note = proposal->plan.note;
    if (note && *note)
        outcome_add_event(mission->outcome, mission->time, "note", vehicle, "%s", note);
    reassign_switch(mission, vehicle, &proposal->plan);
}

static bool on_confirmation(Tower *tower, int vehicle, Confirmation confirmation, Error *error)
{
    for (int i = tower->pending.count - 1; i >= 0; i--) {
        Pending *pending = &tower->pending.items[i];
        if (pending->vehicle != vehicle || pending->proposal.serial != confirmation.serial)
            continue;
        if (confirmation.switched)
            record_switch(tower->mission, vehicle, &pending->proposal);
        plan_free(&pending->proposal.plan);
        ARRAY_REMOVE(&tower->pending, i);
    }
    MailArray mail = {0};
    ledger_confirm(&tower->mission->ledger, vehicle, confirmation, &mail);
    return mission_post(tower->mission, &mail, error);
}

static void on_visit(Mission *mission, int vehicle, const Report *report)
{
    Visit visit = {report->target, vehicle, report->time, .quality = report->quality};
    if (!roster_visit(mission, visit))
        return;
    ARRAY_EACH (const Visit, view, &mission->roster.visits)
        if (view->target == visit.target)
            outcome_add_event(mission->outcome, view->time, "visit", view->vehicle, "it visits %s",
                              mission->scenario->targets.items[visit.target].id)
                ->target = visit.target;
}

static void on_miss(Mission *mission, int vehicle, const Report *report)
{
    if (errands_find(&mission->members[vehicle].task.errands, report->target))
        outcome_add_event(mission->outcome, mission->time, "miss", vehicle, "%s", report->text)
            ->target = report->target;
    roster_release(mission, vehicle, report->target, report->text);
}

static bool on_report(Mission *mission, int vehicle, const Report *report, Error *error)
{
    Outcome *outcome = mission->outcome;
    if ((report->kind == REPORT_VISITED || report->kind == REPORT_MISSED) &&
        (report->target < 0 || report->target >= mission->scenario->targets.count))
        return FAIL(error, "%s reported on a target without naming a known one",
                    mission_vehicle_id(mission, vehicle));

    switch (report->kind) {
    case REPORT_VISITED:
        on_visit(mission, vehicle, report);
        break;
    case REPORT_MISSED:
        on_miss(mission, vehicle, report);
        break;
    case REPORT_TAKEN:
        if (!mission->members[vehicle].offered)
            return FAIL(error, "%s took a task that it was not offered",
                        mission_vehicle_id(mission, vehicle));
        offers_accept(mission, vehicle);
        break;
    case REPORT_ARRIVED:
        outcome->sorties.items[vehicle].arrival = report->time;
        outcome_add_event(outcome, report->time, "arrival", vehicle, "it reaches its end");
        break;
    case REPORT_FINISHED:
        mission->members[vehicle].finish = report->time;
        break;
    case REPORT_CONTROL:
        outcome_add_event(outcome, report->time, "control", vehicle, "%s", report->text);
        break;
    case REPORT_STRAYED:
        outcome_add_event(outcome, report->time, "stray", vehicle, "%s", report->text);
        break;
    case REPORT_STUCK:
        outcome_add_event(outcome, report->time, "stuck", vehicle, "it stays in its hold: %s",
                          report->text);
        if (mission->scenario->vehicles.items[vehicle].end.present &&
            isnan(outcome->sorties.items[vehicle].arrival))
            outcome_add_violation(outcome, "end", false, vehicle, report->time,
                                  "%s holds short of its end: %s",
                                  mission_vehicle_id(mission, vehicle), report->text);
        break;
    }
    return true;
}

static void on_samples(Tower *tower, const Samples *samples)
{
    Flight *flight = &tower->mission->outcome->sorties.items[samples->vehicle].flight;
    ARRAY_EACH (const Sample, sample, &samples->flight)
        ARRAY_PUSH(flight, *sample);
}

static void on_refusal(Mission *mission, int vehicle, const Refusal *refusal)
{
    outcome_add_event(mission->outcome, mission->time, "refusal", vehicle,
                      "it cannot take a new task: %s", refusal->reason);
    offers_decline(mission, vehicle, refusal->target, refusal->reason);
}

static bool from_agent(Tower *tower, int vehicle, Message *message, Error *error)
{
    switch (message->kind) {
    case MESSAGE_PROPOSAL:
        return on_proposal(tower, vehicle, &message->proposal, error);
    case MESSAGE_CONFIRMATION:
        return on_confirmation(tower, vehicle, message->confirmation, error);
    case MESSAGE_REPORT:
        return on_report(tower->mission, vehicle, &message->report, error);
    case MESSAGE_SAMPLES:
        return logs_add(tower->mission, vehicle, &message->samples, error);
    case MESSAGE_REFUSAL:
        on_refusal(tower->mission, vehicle, &message->refusal);
        return true;
    default:
        return message_unexpected(message, error);
    }
}

bool tower_dispatch(Tower *tower, Letter *letter, Error *error)
{
    // An agent has one more turn before it hears that its vehicle is lost.
    Message *message = &letter->message;
    Role role = letter->sender.role;
    int vehicle = letter->sender.vehicle;
    if (role == ROLE_AGENT)
        return tower->mission->members[vehicle].lost || from_agent(tower, vehicle, message, error);

    if (role == ROLE_PERCEPTION && message->kind == MESSAGE_TRACK_REPORTS) {
        ARRAY_EACH (const TrackReport, report, &message->track_reports)
            hazards_report(tower->discoveries.hazards, report);
        return true;
    }
    if (role == ROLE_PERCEPTION && message->kind == MESSAGE_INTRUDERS) {
        intrusions_report(&tower->intrusions, vehicle, &message->intruders);
        return true;
    }
    if (role == ROLE_PERCEPTION && message->kind == MESSAGE_SUBJECT)
        return watches_hear(&tower->watches, tower->mission, vehicle, &message->subject, error);
    if (role == ROLE_SIMULATOR && message->kind == MESSAGE_INCIDENT)
        return reassign_incident(tower->mission, message->incident, error);
    if (role == ROLE_SIMULATOR && message->kind == MESSAGE_SAMPLES) {
        on_samples(tower, &message->samples);
        return true;
    }
    return message_unexpected(message, error);
}
