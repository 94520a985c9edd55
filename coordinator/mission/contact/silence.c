#include "coordinator/mission/contact/silence.h"

#include "coordinator/mission/change/offers.h"
#include "coordinator/mission/change/outlook.h"
#include "core/fleet/errands.h"

#define SILENT 8.0      // s unheard; a link that loses a third of its packets is never that quiet
#define SETTLING 2.0    // s for which it must be heard again, so that its backlog comes first
#define IMMINENT 10.0   // s within which a visit is left to it, since nobody could be told in time
#define NARROW 120.0    // s, a window within which two visits to a target are likely to meet
#define PATIENCE 60.0   // s unheard, after which the visits that it should have made lapse too
#define LAST_WAIT 120.0 // s past the finish of its plan for which the mission waits to hear of it
#define HOLD_WAIT 600.0 // s, likewise, if that plan only goes to a hold in which it awaits the link
#define ANSWER_WAIT 30.0 // s for which an offer stands, even with an agent that is heard

static bool has_exited(const Mission *mission, const Member *member)
{
    return mission->time >= trajectory_exit_time(&member->plan.trajectory);
}

static void fall_silent(Mission *mission, int vehicle, double silence)
{
    Member *member = &mission->members[vehicle];
    member->contact.silent = true;
    outcome_add_event(mission->outcome, mission->time, "silence", vehicle,
                      "it has not been heard since %.1f s, and keeps its airspace",
                      mission->time - silence);

    // It may have taken the offer, and so have more to do.
    if (member->offered && !has_exited(mission, member))
        member->finish = NAN;
    if (member->offered)
        offers_cancel(mission, vehicle);
}

// Whether some vehicle could take a target, and is not about to be found silent too.
static bool is_any_available(const Mission *mission)
{
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
        if (outlook_is_available(mission, vehicle) &&
            crew_silence(mission->crew, vehicle) < SILENT / 2)
            return true;
    return false;
}

// While the silence may be an ordinary one, a target stays if taking it back would do harm: it
// needs several views, or its time would bring another vehicle to meet this one there.
static bool has_lapsed(const Mission *mission, const Member *member, int index, double silence)
{
    const Target *target = &mission->scenario->targets.items[index];
    const Visit *visit = visits_find(&member->plan.visits, index);
    if (member->contact.presumed || !visit)
        return true;
    bool distant = visit->time > mission->time + IMMINENT;
    if (silence >= PATIENCE)
        return distant || visit->pass.high < mission->time;
    return distant && target->partners == 0 && target->closes - target->opens > NARROW;
}

// Takes back the targets that have lapsed.
static void lapse(Mission *mission, int vehicle, double silence)
{
    Member *member = &mission->members[vehicle];
    if (!member->contact.presumed &&
        (mission->scenario->vehicles.items[vehicle].routed || !is_any_available(mission)))
        return;
    for (int i = 0; i < member->task.errands.count;) {
        Errand errand = member->task.errands.items[i];
        bool shared = mission->scenario->targets.items[errand.target].partners > 0;
        if (!has_lapsed(mission, member, errand.target, silence)) {
            i++;
        } else if (shared) {
            roster_release(mission, vehicle, errand.target, "it fell silent");
        } else {
            ARRAY_PUSH(&member->contact.lapsed, errand);
            roster_lapse(mission, vehicle, errand.target, "it fell silent");
        }
    }
}

// Stops waiting for a vehicle whose plan has long been over.
static void presume(Mission *mission, int vehicle, double silence)
{
    Member *member = &mission->members[vehicle];
    bool held_up =
        mission->scenario->vehicles.items[vehicle].end.present && isnan(member->plan.arrival);
    double wait = least(silence, mission->time - member->plan.finish);
    if (!isnan(member->finish) || wait < (held_up ? HOLD_WAIT : LAST_WAIT))
        return;
    member->contact.presumed = true;
    member->finish = member->plan.finish;
    Sortie *sortie = &mission->outcome->sorties.items[vehicle];
    if (isnan(sortie->arrival))
        sortie->arrival = member->plan.arrival;
    outcome_add_event(mission->outcome, mission->time, "presumption", vehicle,
                      "it is taken to have flown its plan, which was over at %.1f s",
                      member->finish);
}

void silence_break(Mission *mission, int vehicle)
{
    Member *member = &mission->members[vehicle];
    if (member->contact.presumed && !member->lost)
        member->finish = NAN;
    member->contact.presumed = false;
}

void silence_restore(Mission *mission, int vehicle)
{
    Member *member = &mission->members[vehicle];
    if (!member->lost)
        ARRAY_EACH (const Errand, errand, &member->contact.lapsed)
            roster_restore(mission, vehicle, errand);
    member->contact.lapsed.count = 0;
}

static void come_back(Mission *mission, int vehicle)
{
    mission->members[vehicle].contact.silent = false;
    outcome_add_event(mission->outcome, mission->time, "silence_over", vehicle,
                      "it is heard again");
    silence_restore(mission, vehicle);
    roster_reopen(mission);
}

static void review(Mission *mission, int vehicle)
{
    Member *member = &mission->members[vehicle];
    Contact *contact = &member->contact;
    if (member->offered && mission->time > contact->offered + ANSWER_WAIT)
        offers_decline(mission, vehicle, -1, "it did not answer");

    // Nothing more is expected of one that has left and said so.
    double silence = crew_silence(mission->crew, vehicle);
    bool done = !isnan(member->finish) && !member->offered && has_exited(mission, member);
    if (member->lost || (done && !contact->silent))
        return;
    if (silence >= SILENT) {
        if (!contact->silent)
            fall_silent(mission, vehicle, silence);
        contact->settles = INFINITY;
        presume(mission, vehicle, silence);
    } else if (contact->silent) {
        // A coordinator that has restarted counts the silence afresh, though it hears nothing.
        contact->settles = least(contact->settles, mission->time + SETTLING);
        if (mission->time >= contact->settles && silence < SETTLING / 2)
            come_back(mission, vehicle);
    }
}

void silence_review(Mission *mission)
{
    // All who are silent are known before anything lapses, since it may be the whole fleet.
    int count = mission->scenario->vehicles.count;
    for (int vehicle = 0; vehicle < count; vehicle++)
        review(mission, vehicle);
    for (int vehicle = 0; vehicle < count; vehicle++) {
        double silence = crew_silence(mission->crew, vehicle);
        if (mission->members[vehicle].contact.silent && silence >= SILENT)
            lapse(mission, vehicle, silence);
    }
}

bool silence_has_any(const Mission *mission)
{
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
        if (mission->members[vehicle].contact.silent && !mission->members[vehicle].lost)
            return true;
    return false;
}
