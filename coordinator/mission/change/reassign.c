#include "coordinator/mission/change/reassign.h"

#include "coordinator/mission/change/offers.h"
#include "coordinator/mission/change/ties.h"
#include "coordinator/mission/contact/silence.h"

#define MOST_POSTPONEMENTS 16 // a vehicle that cannot lose a little time may have to lose more
#define ASKING_INTERVAL 2.0   // s between asking one vehicle to arrive later

bool reassign_admit(Mission *mission, Error *error)
{
    // The scenario in hand is the first part of the whole one.
    int index = mission->scenario->targets.count++;
    Target target = mission->scenario->targets.items[index];
    roster_add(mission);
    outcome_add_event(mission->outcome, mission->time, "add_target", -1, "%s is a new target",
                      target.id)
        ->target = index;
    return crew_publish(mission->crew,
                        &(Message){MESSAGE_TARGET_NOTICE, .target_notice = {target, index}}, error);
}

static bool add_target(Mission *mission, Incident incident, Error *error)
{
    int known = mission->scenario->targets.count;
    if (incident.target > known)
        return FAIL(error, "target %d is added out of turn", incident.target);
    return incident.target < known || reassign_admit(mission, error);
}

static bool lose(Mission *mission, Incident incident, Error *error)
{
    int vehicle = incident.vehicle;
    Member *member = &mission->members[vehicle];
    if (member->lost)
        return true;
    member->lost = true;
    outcome_add_event(mission->outcome, incident.time, "loss", vehicle, "it drops out");
    if (member->offered)
        offers_decline(mission, vehicle, -1, "it was lost");
    while (member->task.errands.count > 0)
        roster_release(mission, vehicle, member->task.errands.items[0].target, "it was lost");
    member->finish = fmin(member->finish, incident.time);

    MailArray mail = {0};
    ARRAY_PUSH(&mail, (Mail){vehicle, {MESSAGE_INCIDENT, .incident = incident}});
    ledger_evict(&mission->ledger, vehicle, &mail);
    return mission_post(mission, &mail, error);
}

// A coordinator logs its own restart.
static void log_process(Mission *mission, Incident incident)
{
    static const char *const VICTIMS[] = {[VICTIM_COORDINATOR] = "the coordinator",
                                          [VICTIM_AGENT] = "its agent",
                                          [VICTIM_PERCEPTION] = "its perception"};
    bool killed = incident.kind == INCIDENT_KILL;
    if (killed || incident.victim != VICTIM_COORDINATOR)
        outcome_add_event(mission->outcome, incident.time, killed ? "kill" : "restart",
                          incident.vehicle, "%s %s", VICTIMS[incident.victim],
                          killed ? "has died" : "is started again");
}

bool reassign_incident(Mission *mission, Incident incident, Error *error)
{
    if (incident.kind == INCIDENT_ADD_TARGET)
        return add_target(mission, incident, error);
    if (incident.kind == INCIDENT_LOSE)
        return lose(mission, incident, error);
    log_process(mission, incident);
    return true;
}

void reassign_switch(Mission *mission, int vehicle, Plan *plan)
{
    Member *member = &mission->members[vehicle];
    plan_free(&member->plan);
    member->plan = *plan;
    *plan = (Plan){0};

    // From a new way, what the vehicle had to give up may be in reach again.
    if (!member->offered && !member->watching)
        roster_revive(mission, vehicle);
}

static bool has_any_arrived(const Mission *mission)
{
    ARRAY_EACH (const Sortie, sortie, &mission->outcome->sorties)
        if (!isnan(sortie->arrival))
            return true;
    return false;
}

void reassign_postpone(Mission *mission, int vehicle, double time)
{
    if (has_any_arrived(mission))
        return;
    mission->arrive_at = time;
    outcome_add_event(mission->outcome, mission->time, "postponement", vehicle,
                      "it is late, so all are to arrive at %.1f s", time);
    for (int other = 0; other < mission->scenario->vehicles.count; other++)
        mission->members[other].next_asking = 0;
}

// Moves the time to arrive together to the last planned arrival, while nobody has arrived.
static void postpone(Mission *mission)
{
    if (has_any_arrived(mission))
        return;
    int last = -1;
    double time = mission->arrive_at + mission->tolerance / 2;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        const Member *member = &mission->members[vehicle];
        if (!member->lost && !isnan(mission_arrive_at(mission, vehicle)) &&
            member->plan.arrival > time) {
            last = vehicle;
            time = member->plan.arrival;
        }
    }
    if (last >= 0 && mission->postponements++ < MOST_POSTPONEMENTS)
        reassign_postpone(mission, last, time);

    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        Member *member = &mission->members[vehicle];
        if (member->plan.arrival < mission_arrive_at(mission, vehicle) - mission->tolerance / 2 &&
            mission->time >= member->next_asking) {
            member->stale = true;
            member->next_asking = mission->time + ASKING_INTERVAL;
        }
    }
}

static void send_offer(Mission *mission, int vehicle)
{
    Member *member = &mission->members[vehicle];
    Contact *contact = &member->contact;
    contact->offered = mission->time;
    Assignment assignment = {member->offer, .number = ++contact->offers,
                             .reports = contact->reports};
    ARRAY_PUSH(&mission->roster.mail,
               (Mail){vehicle, {MESSAGE_ASSIGNMENT, .assignment = assignment}});
}

bool reassign_turn(Mission *mission, Error *error)
{
    silence_review(mission);
    int count = mission->scenario->vehicles.count;
    for (int vehicle = 0; vehicle < count; vehicle++)
        if (mission->members[vehicle].offered)
            return mission_post(mission, &mission->roster.mail, error);

    ties_enforce(mission);
    if (mission->scenario->arrive_together)
        postpone(mission);
    offers_make(mission);
    for (int vehicle = 0; vehicle < count; vehicle++)
        if (mission->members[vehicle].offered)
            send_offer(mission, vehicle);
    return mission_post(mission, &mission->roster.mail, error);
}
