#include "coordinator/mission/change/offers.h"

#include "coordinator/mission/change/outlook.h"
#include "core/fleet/errands.h"

// Offers a vehicle those of its `committed` errands that it still holds, and then the rest.
static void open_offer(Mission *mission, int vehicle, const ErrandArray *committed,
                       const ErrandArray *rest)
{
    Member *member = &mission->members[vehicle];
    member->offered = true;
    member->offer.arrive_at = mission_arrive_at(mission, vehicle);
    ARRAY_EACH (const Errand, errand, committed)
        if (errands_find(&member->task.errands, errand->target))
            ARRAY_PUSH(&member->offer.errands, *errand);
    ARRAY_EACH (const Errand, errand, rest) {
        ARRAY_PUSH(&member->offer.errands, *errand);
        mission->roster.records.items[errand->target].fate = FATE_HELD;
    }
}

// Takes from a vehicle the targets that its amended task no longer has.
static void displace(Mission *mission, const Task *before, const Task *after)
{
    ARRAY_EACH (const Errand, errand, &before->errands) {
        if (errands_find(&after->errands, errand->target))
            continue;
        roster_withdraw(mission, errand->target, FATE_LOOSE);
        ARRAY_PUSH(&mission->roster.displaced, errand->target);
    }
}

static void amend(Mission *mission, IntArray loose)
{
    Outlook outlook = outlook_create(mission);
    Amendment amendment = outlook_amend(mission, &outlook, loose);

    // Everything that moves is taken off its task before anything is offered.
    ARRAY_EACH (const int, vehicle, &amendment.changed)
        displace(mission, &outlook.tasks[*vehicle], &amendment.tasks.items[*vehicle]);
    ARRAY_EACH (const Skip, skip, &amendment.skips)
        if (mission->roster.records.items[skip->target].fate == FATE_LOOSE)
            roster_shelve(mission, skip->target, skip->reason);
    ARRAY_EACH (const int, vehicle, &amendment.changed)
        open_offer(mission, *vehicle, &outlook.committed[*vehicle],
                   &amendment.tasks.items[*vehicle].errands);

    amendment_free(&amendment);
    outlook_free(&outlook);
}

void offers_make(Mission *mission)
{
    IntArray loose = {0};
    mission->roster.displaced.count = 0;
    for (int target = 0; target < mission->roster.records.count; target++)
        if (mission->roster.records.items[target].fate == FATE_LOOSE)
            ARRAY_PUSH(&loose, target);
    if (loose.count > 0)
        amend(mission, loose);
    ARRAY_FREE(&loose);

    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        Member *member = &mission->members[vehicle];
        if (member->stale && !member->offered && outlook_is_available(mission, vehicle))
            open_offer(mission, vehicle, &member->task.errands, &(ErrandArray){0});
        member->stale = false;
    }
}

void offers_accept(Mission *mission, int vehicle)
{
    Member *member = &mission->members[vehicle];
    ARRAY_EACH (const Errand, errand, &member->offer.errands)
        if (!errands_find(&member->task.errands, errand->target))
            outcome_add_event(mission->outcome, mission->time, "reassign", vehicle,
                              "it takes on %s", mission->scenario->targets.items[errand->target].id)
                ->target = errand->target;
    ARRAY_ASSIGN(&member->task.errands, &member->offer.errands);
    member->offer.errands.count = 0;
    member->offered = false;
    member->finish = NAN;
}

// Closes an offer, and makes loose the targets that were new in it. The caller releases their list.
static IntArray close_offer(Mission *mission, Member *member)
{
    IntArray fresh = {0};
    ARRAY_EACH (const Errand, errand, &member->offer.errands)
        if (!errands_find(&member->task.errands, errand->target))
            ARRAY_PUSH(&fresh, errand->target);
    member->offer.errands.count = 0;
    member->offered = false;
    ARRAY_EACH (const int, target, &fresh)
        roster_withdraw(mission, *target, FATE_LOOSE);

    // What gave way to this offer may have a place again.
    ARRAY_EACH (const int, target, &mission->roster.displaced)
        if (fresh.count > 0 && mission->roster.records.items[*target].fate == FATE_SHELVED)
            roster_withdraw(mission, *target, FATE_LOOSE);
    return fresh;
}

void offers_decline(Mission *mission, int vehicle, int culprit, const char *reason)
{
    Member *member = &mission->members[vehicle];
    bool named = errands_find(&member->offer.errands, culprit) &&
                 !errands_find(&member->task.errands, culprit);
    bool other = !named && culprit >= 0;
    IntArray fresh = close_offer(mission, member);
    if (fresh.count > 0) {
        char *text = other ? text_format("it would then miss %s: %s",
                                         mission->scenario->targets.items[culprit].id, reason)
                           : text_copy(reason);
        roster_refuse(mission, vehicle, named ? culprit : ARRAY_LAST(&fresh), text);
        free(text);
    }
    ARRAY_FREE(&fresh);
}

void offers_cancel(Mission *mission, int vehicle)
{
    // The agent may have taken it, or may yet.
    IntArray fresh = close_offer(mission, &mission->members[vehicle]);
    ARRAY_EACH (const int, target, &fresh)
        ARRAY_PUSH(&mission->roster.mail,
                   (Mail){vehicle, {MESSAGE_WITHDRAWAL, .withdrawal = {*target}}});
    ARRAY_FREE(&fresh);
}
