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

// Tells a vehicle that a target is not its own. A plan that still goes there is worth making again.
static void disown(Mission *mission, int vehicle, int target)
{
    Member *member = &mission->members[vehicle];
    const Visit *visit = visits_find(&member->plan.visits, target);
    member->stale |= visit && visit->time >= mission->time;
    visits_cross_off(&member->plan.visits, target);
    ARRAY_PUSH(&mission->roster.mail,
               (Mail){vehicle, {MESSAGE_WITHDRAWAL, .withdrawal = {target}}});
}

void roster_withdraw(Mission *mission, int target, Fate fate)
{
    Roster *roster = &mission->roster;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        Member *member = &mission->members[vehicle];
        bool held = errands_cross_off(&member->task.errands, target);
        if (errands_cross_off(&member->offer.errands, target) || held)
            disown(mission, vehicle, target);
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

// Notes why a vehicle no longer has a target.
static Record *blame(Mission *mission, int vehicle, int target, const char *reason)
{
    Record *record = &mission->roster.records.items[target];
    free(record->reason);
    record->reason =
        text_format("assigned to %s, but %s", mission_vehicle_id(mission, vehicle), reason);
    record->keeper = vehicle;
    record->refusals = 0;
    return record;
}

void roster_release(Mission *mission, int vehicle, int target, const char *reason)
{
    if (!errands_find(&mission->members[vehicle].task.errands, target))
        return;
    Record *record = blame(mission, vehicle, target, reason);
    bool last = ++record->releases > MOST_RELEASES || is_on_a_route(mission->scenario, target);
    roster_withdraw(mission, target, last ? FATE_ABANDONED : FATE_LOOSE);
}

void roster_lapse(Mission *mission, int vehicle, int target, const char *reason)
{
    errands_cross_off(&mission->members[vehicle].task.errands, target);
    blame(mission, vehicle, target, reason);
    set_fate(mission, target,
             is_on_a_route(mission->scenario, target) ? FATE_ABANDONED : FATE_LOOSE);
}

void roster_restore(Mission *mission, int vehicle, const Errand *errand)
{
    Fate fate = mission->roster.records.items[errand->target].fate;
    if (fate == FATE_HELD || fate == FATE_DONE) {
        disown(mission, vehicle, errand->target);
        return;
    }
    ARRAY_PUSH(&mission->members[vehicle].task.errands, *errand);
    set_fate(mission, errand->target, FATE_HELD);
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

// A target that a visit must follow and does not, as far as has been reported; or -1.
static int find_precedent(const Mission *mission, const Visit *visit)
{
    const Target *targets = mission->scenario->targets.items;
    ARRAY_EACH (const int, first, &targets[visit->target].after) {
        const Visit *before = visits_find(&mission->roster.visits, *first);
        if (!before || mission->roster.records.items[*first].fate != FATE_DONE ||
            before->time + targets[*first].dwell > visit->time + mission->tolerance)
            return *first;
    }
    return -1;
}

// Whether a visit counts although its vehicle no longer held the target, and had not heard so.
static bool stands_alone(const Mission *mission, const Visit *visit)
{
    const Target *target = &mission->scenario->targets.items[visit->target];
    Fate fate = mission->roster.records.items[visit->target].fate;
    return mission->launched && fate != FATE_DONE && fate != FATE_UNASSIGNED &&
           target->partners == 0 && visit->time >= target->opens - mission->tolerance &&
           visit->time <= target->closes + mission->tolerance && find_precedent(mission, visit) < 0;
}

bool roster_visit(Mission *mission, Visit visit)
{
    Member *member = &mission->members[visit.vehicle];
    if (!errands_cross_off(&member->task.errands, visit.target)) {
        if (!stands_alone(mission, &visit))
            return false;
        roster_withdraw(mission, visit.target, FATE_LOOSE);
    }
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

// Strikes out a visit that relied on one which came too late or was never reported, if there is
// one.
static bool strike_premature(Mission *mission)
{
    ARRAY_EACH (const Visit, visit, &mission->roster.visits) {
        int first = find_precedent(mission, visit);
        if (first < 0)
            continue;
        char *reason =
            text_format("%s was not done before it", mission->scenario->targets.items[first].id);
        blame(mission, visit->vehicle, visit->target, reason);
        free(reason);
        roster_withdraw(mission, visit->target, FATE_ABANDONED);
        return true;
    }
    return false;
}

void roster_close(Mission *mission, const char *unfinished)
{
    while (mission->launched && strike_premature(mission))
        continue;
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
