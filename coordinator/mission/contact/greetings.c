#include "coordinator/mission/contact/greetings.h"

#include "coordinator/mission/change/offers.h"
#include "coordinator/mission/contact/claims.h"
#include "coordinator/mission/contact/reports.h"
#include "coordinator/mission/contact/silence.h"
#include "coordinator/mission/operator/orders.h"

// What both of a vehicle's processes need. It owns its arrays, and borrows what is in them.
static Recap recap_for(const Tower *tower, int vehicle)
{
    const Mission *mission = tower->mission;
    Recap recap = {.version = mission->ledger.version};
    ARRAY_EACH (const Reservation, reservation, &mission->ledger.reservations)
        if (reservation->vehicle != vehicle)
            ARRAY_PUSH(&recap.reservations, *reservation);
    ARRAY_EACH (const Vigil, vigil, &tower->watches.vigils) {
        ARRAY_PUSH(&recap.orders, vigil->order);
        ARRAY_LAST(&recap.orders).subject = subject_at(&vigil->order.subject, mission->time);
    }
    return recap;
}

// Sends a recap, and releases the arrays that it owns.
static bool send_recap(Mission *mission, Address to, Recap *recap, Error *error)
{
    bool sent = crew_tell(mission->crew, to, &(Message){MESSAGE_RECAP, .recap = *recap}, error);
    ARRAY_FREE(&recap->reservations);
    ARRAY_FREE(&recap->hazards);
    ARRAY_FREE(&recap->intruders);
    ARRAY_FREE(&recap->orders);
    ARRAY_FREE(&recap->targets);
    ARRAY_FREE(&recap->flown);
    return sent;
}

static bool answer_agent(Tower *tower, int vehicle, const Greeting *greeting, Error *error)
{
    // What has been found or added.
    Mission *mission = tower->mission;
    Recap recap = recap_for(tower, vehicle);
    hazards_broadcasts(tower->discoveries.hazards, &recap.hazards);
    ARRAY_EACH (const Intrusion, intrusion, &tower->intrusions.known)
        ARRAY_PUSH(&recap.intruders, intrusion->intruder);
    recap.first_target = greeting->targets;
    for (int target = greeting->targets; target < mission->scenario->targets.count; target++)
        ARRAY_PUSH(&recap.targets, mission->scenario->targets.items[target]);

    // What it is to do.
    const Member *member = &mission->members[vehicle];
    const Standing *standing = &mission->ledger.standings[vehicle];
    recap.task = member->task;
    recap.task.arrive_at = mission_arrive_at(mission, vehicle);
    recap.reports = member->contact.reports;
    recap.proposed = standing->latest.serial;
    recap.lost = member->lost;
    recap.directive = orders_directive(mission, vehicle);
    const Reservation *own =
        reservations_find(&mission->ledger.reservations, vehicle, standing->switched);
    if (greeting->flown.count == 0 && own)
        ARRAY_PUSH(&recap.flown, (Flown){own->serial, own->margin, member->plan});
    return send_recap(mission, (Address){ROLE_AGENT, vehicle}, &recap, error);
}

bool greetings_from_agent(Tower *tower, int vehicle, Greeting *greeting, Error *error)
{
    Mission *mission = tower->mission;
    Flown *flown = greeting->flown.count > 0 ? greeting->flown.items : NULL;
    if (flown && !claims_are_known(mission, &flown->plan)) {
        mission_refuse(mission, vehicle, "its greeting names an unknown target");
        return true;
    }
    if (greeting->restarted)
        outcome_add_event(mission->outcome, mission->time, "rejoin", vehicle,
                          flown ? "a new agent has taken up its reservation"
                                : "a new agent has no note of what it flies");

    // Catch up with what it has done. An offer that it has not taken by now is off.
    Member *member = &mission->members[vehicle];
    if (flown && !member->lost &&
        !claims_reconcile(tower, vehicle, flown, greeting->proposed, error))
        return false;
    ARRAY_EACH (const Report, report, &greeting->reports)
        reports_hear(mission, vehicle, report);
    if (member->offered)
        offers_cancel(mission, vehicle);
    silence_restore(mission, vehicle);
    return mission_post(mission, &mission->roster.mail, error) &&
           answer_agent(tower, vehicle, greeting, error);
}

bool greetings_from_perception(Tower *tower, int vehicle, const Greeting *greeting, Error *error)
{
    // A new process numbers what it sees afresh. What the old one found still stands.
    Mission *mission = tower->mission;
    if (greeting->restarted) {
        outcome_add_event(mission->outcome, mission->time, "rejoin", vehicle,
                          "a new perception process has joined");
        hazards_orphan(tower->discoveries.hazards, vehicle);
        ARRAY_EACH (Intrusion, intrusion, &tower->intrusions.known)
            if (intrusion->vehicle == vehicle)
                intrusion->vehicle = -1;
    }
    Recap recap = recap_for(tower, vehicle);
    return send_recap(mission, (Address){ROLE_PERCEPTION, vehicle}, &recap, error);
}
