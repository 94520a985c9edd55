#include "coordinator/mission/change/roster.h"

#include "coordinator/mission/state.h"
#include "core/fleet/errands.h"

#define MOST_RELEASES 4 // of one target, so that none is passed to and fro for ever
#define MOST_REFUSALS 6 // in a row; each takes a tick, and the assigner tries the best first

static void set_fate(Mission *mission, int target, Fate fate)
{
    Record *record = &mission->roster.records.items[target];
    record->fate = fate;
    record->time = mission->time;
}

void roster_open(Mission *mission)
{
    for (int target = 0; target < mission->scenario->targets.count; target++)
        ARRAY_PUSH(&mission->roster.records, (Record){.fate = FATE_UNASSIGNED, .keeper = -1});
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        Task *task = &mission->members[vehicle].task;
        *task = mission->allotment.tasks.items[vehicle];
        mission->allotment.tasks.items[vehicle].errands = (ErrandArray){0};
        ARRAY_EACH (const Errand, errand, &task->errands)
            set_fate(mission, errand->target, FATE_HELD);
    }
}

void roster_add(Mission *mission)
{
    ARRAY_PUSH(&mission->roster.records,
               (Record){.fate = FATE_LOOSE, .time = mission->time, .keeper = -1});
}

void roster_withdraw(Mission *mission, int target, Fate fate)
{
    Roster *roster = &mission->roster;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        Member *member = &mission->members[vehicle];
        bool held = errands_cross_off(&member->task.errands, target);
        if (!errands_cross_off(&member->offer.errands, target) && !held)
            continue;

        // A plan that still goes there is worth making again.
        const Visit *visit = visits_find(&member->plan.visits, target);
        member->stale |= visit && visit->time >= mission->time;
        visits_cross_off(&member->plan.visits, target);
        ARRAY_PUSH(&roster->mail, (Mail){vehicle, {MESSAGE_WITHDRAWAL, .withdrawal = {target}}});
    }
    visits_cross_off(&roster->visits, target);
    set_fate(mission, target, fate);
}

// A route fixes who visits its targets, and in what order, so those go to nobody else.
static bool is_on_a_route(const Scenario *scenario, int target)
{
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        ARRAY_EACH (const int, stop, &vehicle->route)
            if (*stop == target)
                return true;
    return false;
}

void roster_release(Mission *mission, int vehicle, int target, const char *reason)
{
    Record *record = &mission->roster.records.items[target];
    if (!errands_find(&mission->members[vehicle].task.errands, target))
        return;
    free(record->reason);
    record->reason =
        text_format("assigned to %s, but %s", mission_vehicle_id(mission, vehicle), reason);
    record->keeper = vehicle;
    record->refusals = 0;
    bool last = ++record->releases > MOST_RELEASES || is_on_a_route(mission->scenario, target);
    roster_withdraw(mission, target, last ? FATE_ABANDONED : FATE_LOOSE);
}

void roster_refuse(Mission *mission, int vehicle, int target, const char *reason)
{
    Record *record = &mission->roster.records.items[target];
    free(record->diagnosis);
    record->diagnosis = NULL;
    if (record->keeper < 0) {
        record->reason =
            text_format("offered to %s, but %s", mission_vehicle_id(mission, vehicle), reason);
        record->keeper = vehicle;
    }
    ARRAY_PUSH(&mission->roster.bars, (Bar){vehicle, target});
    roster_withdraw(mission, target,
                    ++record->refusals >= MOST_REFUSALS ? FATE_SHELVED : FATE_LOOSE);
}

void roster_shelve(Mission *mission, int target, const char *reason)
{
    Record *record = &mission->roster.records.items[target];
    free(record->diagnosis);
    record->diagnosis = text_copy(reason);
    roster_withdraw(mission, target, FATE_SHELVED);
}

void roster_revive(Mission *mission, int vehicle)
{
    Roster *roster = &mission->roster;
    for (int i = roster->bars.count - 1; i >= 0; i--) {
        Bar bar = roster->bars.items[i];
        const Record *record = &roster->records.items[bar.target];
        if (record->fate == FATE_SHELVED && record->keeper == bar.vehicle &&
            (vehicle < 0 || vehicle == bar.vehicle))
            ARRAY_REMOVE(&roster->bars, i);
    }
    ARRAY_EACH (Record, record, &roster->records)
        if (record->fate == FATE_SHELVED && record->keeper >= 0 &&
            !mission->members[record->keeper].lost && (vehicle < 0 || vehicle == record->keeper))
            record->fate = FATE_LOOSE;
}

void roster_reopen(Mission *mission)
{
    roster_revive(mission, -1);
    ARRAY_EACH (Record, record, &mission->roster.records)
        if (record->fate == FATE_SHELVED)
            record->fate = FATE_LOOSE;
}

bool roster_visit(Mission *mission, Visit visit)
{
    Member *member = &mission->members[visit.vehicle];
    if (!errands_cross_off(&member->task.errands, visit.target))
        return false;
    errands_cross_off(&member->offer.errands, visit.target);
    ARRAY_PUSH(&mission->roster.visits, visit);

    int views = 0;
    ARRAY_EACH (const Visit, made, &mission->roster.visits)
        views += made->target == visit.target;
    bool done = views > mission->scenario->targets.items[visit.target].partners;
    if (done)
        set_fate(mission, visit.target, FATE_DONE);
    return done;
}

// Why a target that is not done is skipped, as a new string.
static char *explain(const Mission *mission, const Record *record, const char *unfinished)
{
    if (!record->reason)
        return text_copy(record->fate == FATE_SHELVED ? record->diagnosis : unfinished);
    if (record->fate == FATE_HELD)
        return text_format("%s; it was assigned again, but %s", record->reason, unfinished);
    if (record->fate != FATE_SHELVED || mission->scenario->vehicles.count == 1)
        return text_copy(record->reason);
    return text_format("%s; no other vehicle takes it: %s", record->reason,
                       record->diagnosis ? record->diagnosis : "the best placed have refused it");
}

void roster_close(Mission *mission, const char *unfinished)
{
    Outcome *outcome = mission->outcome;
    const Roster *roster = &mission->roster;
    ARRAY_EACH (const Visit, visit, &roster->visits)
        if (roster->records.items[visit->target].fate == FATE_DONE)
            ARRAY_PUSH(&outcome->visits, *visit);

    for (int target = 0; target < roster->records.count; target++) {
        const Record *record = &roster->records.items[target];
        if (record->fate == FATE_DONE || record->fate == FATE_UNASSIGNED)
            continue;
        char *reason = explain(mission, record, unfinished);
        double time = record->fate == FATE_HELD ? mission->time : record->time;
        outcome_add_event(outcome, time, "skip", record->keeper, "%s", reason)->target = target;
        ARRAY_PUSH(&outcome->skips, (Skip){target, reason});
    }
}

void roster_free(Roster *roster)
{
    ARRAY_EACH (Record, record, &roster->records) {
        free(record->reason);
        free(record->diagnosis);
    }
    ARRAY_FREE(&roster->records);
    ARRAY_FREE(&roster->visits);
    ARRAY_FREE(&roster->bars);
    ARRAY_FREE(&roster->displaced);
    ARRAY_FREE(&roster->mail);
}
