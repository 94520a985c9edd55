#include "coordinator/mission/dispatch.h"

static bool on_proposal(Tower *tower, int vehicle, const Proposal *proposal, Error *error)
{
    Mission *mission = tower->mission;
    MailArray mail = {0};
    Verdict verdict = ledger_propose(&mission->ledger, vehicle, proposal, &mail);
    if (verdict.accepted) {
        ARRAY_PUSH(&tower->offers,
                   (Offer){vehicle, proposal->serial, proposal->switch_time, proposal->emergency});
    } else if (verdict.blocker >= 0) {
        outcome_add_event(mission->outcome, tower->time, "rejection", vehicle,
                          "its new plan conflicts with a newer one of %s",
                          mission_vehicle_id(mission, verdict.blocker));
    }
    return mission_post(mission, &mail, error);
}

static void record_switch(Tower *tower, const Offer *offer)
{

    Outcome *outcome = tower->mission->outcome;
    if (offer->emergency)
        outcome_add_event(outcome, tower->time, "evasion", offer->vehicle,
                          "it evades from %.1f s, closer to a hazard than its margins allow",
                          offer->switch_time);
    else
        outcome_add_event(outcome, tower->time, "replan", offer->vehicle,
                          "it flies a new plan from %.1f s", offer->switch_time);
}

static bool on_confirmation(Tower *tower, int vehicle, Confirmation confirmation, Error *error)
{
    for (int i = tower->offers.count - 1; i >= 0; i--) {
        Offer *offer = &tower->offers.items[i];
        if (offer->vehicle != vehicle || offer->serial != confirmation.serial)
            continue;
        if (confirmation.switched)
            record_switch(tower, offer);

        ARRAY_REMOVE(&tower->offers, i);
    }
    MailArray mail = {0};
    ledger_confirm(&tower->mission->ledger, vehicle, confirmation, &mail);
    return mission_post(tower->mission, &mail, error);
}

static bool on_report(Tower *tower, int vehicle, const Report *report, Error *error)
{
    Mission *mission = tower->mission;
    Outcome *outcome = mission->outcome;
    if ((report->kind == REPORT_VISITED || report->kind == REPORT_MISSED) && report->target < 0)
        return FAIL(error, "%s reported on a target without naming it",
                    mission_vehicle_id(mission, vehicle));

    switch (report->kind) {
    case REPORT_VISITED:
        ARRAY_PUSH(&outcome->visits, (Visit){report->target, vehicle, report->time, .quality = 1});
        outcome_add_event(outcome, report->time, "visit", vehicle, "it passes over %s",
                          mission->scenario->targets.items[report->target].id)
            ->target = report->target;
        break;
    case REPORT_MISSED:
        mission_skip(mission, vehicle, report->target, report->time, report->text);
        break;
    case REPORT_ARRIVED:
        outcome->sorties.items[vehicle].arrival = report->time;
        outcome_add_event(outcome, report->time, "arrival", vehicle, "it reaches its end");
        break;
    case REPORT_FINISHED:
        tower->finished += isnan(mission->members[vehicle].finish) != 0;
        mission->members[vehicle].finish = report->time;
        break;
    case REPORT_STRAYED:
        outcome_add_event(outcome, report->time, "stray", vehicle, "%s", report->text);
        break;
    case REPORT_STUCK:
        outcome_add_event(outcome, report->time, "stuck", vehicle, "it stays in its hold: %s",
                          report->text);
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

bool tower_dispatch(Tower *tower, Letter *letter, Error *error)
{
    Message *message = &letter->message;
    Role role = letter->sender.role;
    int vehicle = letter->sender.vehicle;
    if (role == ROLE_AGENT && message->kind == MESSAGE_PROPOSAL)
        return on_proposal(tower, vehicle, &message->proposal, error);
    if (role == ROLE_AGENT && message->kind == MESSAGE_CONFIRMATION)
        return on_confirmation(tower, vehicle, message->confirmation, error);
    if (role == ROLE_AGENT && message->kind == MESSAGE_REPORT)
        return on_report(tower, vehicle, &message->report, error);

    if (role == ROLE_PERCEPTION && message->kind == MESSAGE_TRACK_REPORTS) {
        ARRAY_EACH (const TrackReport, report, &message->track_reports)
            hazards_report(tower->hazards, report);
        return true;
    }
    if (role == ROLE_SIMULATOR && message->kind == MESSAGE_SAMPLES) {
        on_samples(tower, &message->samples);
        return true;
    }
    return message_unexpected(message, error);
}
