#include "coordinator/mission/contact/claims.h"

#include "coordinator/mission/change/reassign.h"

#define RENEWAL 2.0     // s within which a claim with no notice only renews the last
#define MOST_PENDING 32 // unconfirmed proposals of a vehicle; an agent has one open at a time

bool claims_are_known(const Mission *mission, const Plan *plan)
{
    ARRAY_EACH (const Visit, visit, &plan->visits)
        if (visit->target >= mission->scenario->targets.count)
            return false;
    ARRAY_EACH (const Skip, skip, &plan->skips)
        if (skip->target >= mission->scenario->targets.count)
            return false;
    return true;
}

static void record_switch(Mission *mission, int vehicle, Proposal *proposal)
{
    // A vehicle that somebody else flies claims anew all the time, with no notice.
    double last = trajectory_start_time(&mission->members[vehicle].plan.trajectory);
    bool renewal =
        proposal->switch_time <= trajectory_start_time(&proposal->plan.trajectory) + TICK / 2 &&
        last > 0 && proposal->switch_time < last + RENEWAL;
    if (proposal->emergency && !renewal)
        outcome_add_event(mission->outcome, mission->time, "evasion", vehicle,
                          "it evades from %.1f s, without waiting for the ledger",
                          proposal->switch_time);
    else if (!proposal->emergency && !mission->members[vehicle].watching)
        outcome_add_event(mission->outcome, mission->time, "replan", vehicle,
                          "it flies a new plan from %.1f s", proposal->switch_time);
    const char *note = proposal->plan.note;
    if (note && *note)
        outcome_add_event(mission->outcome, mission->time, "note", vehicle, "%s", note);
    reassign_switch(mission, vehicle, &proposal->plan);
}

// Forgets a vehicle's accepted proposals with serials from `first` to `last`.
static void forget(Tower *tower, int vehicle, int first, int last)
{
    for (int i = tower->pending.count - 1; i >= 0; i--) {
        Pending *pending = &tower->pending.items[i];
        if (pending->vehicle != vehicle || pending->proposal.serial < first ||
            pending->proposal.serial > last)
            continue;
        plan_free(&pending->proposal.plan);
        ARRAY_REMOVE(&tower->pending, i);
    }
}

static Proposal *find_pending(Tower *tower, int vehicle, int serial)
{
    ARRAY_EACH (Pending, pending, &tower->pending)
        if (pending->vehicle == vehicle && pending->proposal.serial == serial)
            return &pending->proposal;
    return NULL;
}

bool claims_confirm(Tower *tower, int vehicle, Confirmation confirmation, Error *error)
{
    // A switch also ends every earlier proposal.
    int serial = confirmation.serial;
    Proposal *proposal = find_pending(tower, vehicle, serial);
    if (proposal && confirmation.switched)
        record_switch(tower->mission, vehicle, proposal);
    forget(tower, vehicle, confirmation.switched ? 0 : serial, serial);
    MailArray mail = {0};
    ledger_confirm(&tower->mission->ledger, vehicle, confirmation, &mail);
    return mission_post(tower->mission, &mail, error);
}

static int count_pending(const Tower *tower, int vehicle)
{
    int count = 0;
    ARRAY_EACH (const Pending, pending, &tower->pending)
        count += pending->vehicle == vehicle;
    return count;
}

bool claims_propose(Tower *tower, int vehicle, Proposal *proposal, Error *error)
{
    Mission *mission = tower->mission;
    if (!proposal->emergency && count_pending(tower, vehicle) >= MOST_PENDING) {
        mission_refuse(mission, vehicle, "it has too many proposals unconfirmed");
        return true;
    }

    // One that comes again is answered again, and changes nothing.
    int version = mission->ledger.version;
    bool fresh = proposal->serial > mission->ledger.standings[vehicle].latest.serial;
    MailArray mail = {0};
    Verdict verdict = ledger_propose(&mission->ledger, vehicle, proposal, &mail);
    bool entered = verdict.accepted && mission->ledger.version > version;
    if (entered) {
        ARRAY_PUSH(&tower->pending, (Pending){vehicle, *proposal});
        proposal->plan = (Plan){0};
    } else if (fresh && verdict.blocker >= 0) {
        outcome_add_event(mission->outcome, mission->time, "rejection", vehicle,
                          "its new plan conflicts with a newer one of %s",
                          mission_vehicle_id(mission, verdict.blocker));
    }

    // An emergency is being flown, so it needs no confirming.
    return mission_post(mission, &mail, error) &&
           (!entered || !proposal->emergency ||
            claims_confirm(tower, vehicle, (Confirmation){proposal->serial, true}, error));
}

bool claims_reconcile(Tower *tower, int vehicle, Flown *flown, int proposed, Error *error)
{
    Mission *mission = tower->mission;
    bool unconfirmed = flown->serial > mission->ledger.standings[vehicle].switched;
    MailArray mail = {0};
    ledger_rejoin(&mission->ledger, vehicle, flown, proposed, &mail);

    // A plan that was never accepted can only be an emergency.
    Proposal *accepted = find_pending(tower, vehicle, flown->serial);
    if (accepted) {
        record_switch(mission, vehicle, accepted);
    } else if (unconfirmed) {
        Proposal emergency = {.switch_time = trajectory_start_time(&flown->plan.trajectory),
                              .emergency = true,
                              .plan = flown->plan};
        flown->plan = (Plan){0};
        record_switch(mission, vehicle, &emergency);
    }
    forget(tower, vehicle, 0, proposed);
    return mission_post(mission, &mail, error);
}
