#include "coordinator/mission/dispatch.h"

#include "coordinator/mission/change/reassign.h"
#include "coordinator/mission/contact/claims.h"
#include "coordinator/mission/contact/greetings.h"
#include "coordinator/mission/contact/reports.h"
#include "coordinator/mission/contact/silence.h"
#include "coordinator/mission/live/logs.h"
#include "coordinator/mission/operator/orders.h"

// Whatever is wrong with a message from a vehicle, the mission goes on.
static bool refuse(Mission *mission, int vehicle, const char *reason)
{
    mission_refuse(mission, vehicle, reason);
    return true;
}

static bool refuse_kind(Mission *mission, int vehicle, const Message *message)
{
    Error fault;
    message_unexpected(message, &fault);
    return refuse(mission, vehicle, fault.message);
}

static bool from_agent(Tower *tower, int vehicle, Message *message, Error *error)
{
    // An agent goes on until it hears that its vehicle is lost.
    Mission *mission = tower->mission;
    bool lost = mission->members[vehicle].lost;
    Error fault;
    switch (message->kind) {
    case MESSAGE_PROPOSAL:
        if (!claims_are_known(mission, &message->proposal.plan))
            return refuse(mission, vehicle, "its plan names an unknown target");
        return lost || claims_propose(tower, vehicle, &message->proposal, error);
    case MESSAGE_CONFIRMATION:
        return lost || claims_confirm(tower, vehicle, message->confirmation, error);
    case MESSAGE_REPORT:
        silence_break(mission, vehicle);
        reports_hear(mission, vehicle, &message->report);
        return true;
    case MESSAGE_REFUSAL:
        reports_hear_refusal(mission, vehicle, &message->refusal);
        return true;
    case MESSAGE_SAMPLES:
        return logs_add(mission, vehicle, &message->samples, &fault) ||
               refuse(mission, vehicle, fault.message);
    case MESSAGE_GREETING:
        silence_break(mission, vehicle);
        return greetings_from_agent(tower, vehicle, &message->greeting, error);
    default:
        return refuse_kind(mission, vehicle, message);
    }
}

static void on_tracks(Tower *tower, int vehicle, const TrackReportArray *reports)
{
    ARRAY_EACH (const TrackReport, report, reports) {
        if (report->vehicle != vehicle)
            mission_refuse(tower->mission, vehicle, "it reports a track of another vehicle's");
        else if (mission_has_reached(tower->mission, vehicle, report->time))
            hazards_report(tower->discoveries.hazards, report);
    }
}

static void on_intruders(Tower *tower, int vehicle, const IntruderArray *news)
{
    ARRAY_EACH (const Intruder, intruder, news)
        if (!mission_has_reached(tower->mission, vehicle, intruder->time))
            return;
    intrusions_report(&tower->intrusions, vehicle, news);
}

static bool from_perception(Tower *tower, int vehicle, const Message *message, Error *error)
{
    Mission *mission = tower->mission;
    switch (message->kind) {
    case MESSAGE_TRACK_REPORTS:
        on_tracks(tower, vehicle, &message->track_reports);
        return true;
    case MESSAGE_INTRUDERS:
        on_intruders(tower, vehicle, &message->intruders);
        return true;
    case MESSAGE_SUBJECT:
        watches_hear(&tower->watches, mission, vehicle, &message->subject);
        return true;
    case MESSAGE_GREETING:
        return greetings_from_perception(tower, vehicle, &message->greeting, error);
    default:
        return refuse_kind(mission, vehicle, message);
    }
}

static void on_samples(Tower *tower, const Samples *samples)
{
    Flight *flight = &tower->mission->outcome->sorties.items[samples->vehicle].flight;
    ARRAY_EACH (const Sample, sample, &samples->flight)
        ARRAY_PUSH(flight, *sample);
}

static bool from_simulator(Tower *tower, const Message *message, Error *error)
{
    if (message->kind == MESSAGE_INCIDENT) {
        Incident incident = message->incident;
        incident.target = orders_renumber(tower->mission, incident.target);
        return reassign_incident(tower->mission, incident, error);
    }
    if (message->kind != MESSAGE_SAMPLES)
        return message_unexpected(message, error);
    on_samples(tower, &message->samples);
    return true;
}

bool tower_dispatch(Tower *tower, Letter *letter, Error *error)
{
    if (letter->sender.role == ROLE_AGENT)
        return from_agent(tower, letter->sender.vehicle, &letter->message, error);
    if (letter->sender.role == ROLE_PERCEPTION)
        return from_perception(tower, letter->sender.vehicle, &letter->message, error);
    return from_simulator(tower, &letter->message, error);
}
