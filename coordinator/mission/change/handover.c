#include "coordinator/mission/change/handover.h"

#include "coordinator/mission/change/offers.h"
#include "coordinator/mission/change/outlook.h"
#include "coordinator/mission/change/ties.h"
#include "coordinator/mission/consult.h"
#include "core/fleet/errands.h"

#define ROUNDS 4 // of offers; each plans only the vehicles whose tasks change

static bool move(Mission *mission, int vehicle, int target, IntArray *changed)
{
    const Scenario *scenario = mission->scenario;
    if (++mission->roster.records.items[target].refusals > ROUNDS)
        return false;
    ARRAY_PUSH(&mission->roster.bars, (Bar){vehicle, target});
    Outlook outlook = outlook_create(mission);
    Amendment amendment = outlook_amend(mission, &outlook, (IntArray){&target, 1, 1});
    bool placed = amendment.changed.count > 0;
    ARRAY_EACH (const Skip, skip, &amendment.skips)
        placed &= !scenario->targets.items[skip->target].required;

    for (int i = 0; i < amendment.skips.count && placed; i++)
        roster_shelve(mission, amendment.skips.items[i].target, amendment.skips.items[i].reason);
    for (int i = 0; i < amendment.changed.count && placed; i++) {
        int other = amendment.changed.items[i];
        ARRAY_ASSIGN(&mission->members[other].task.errands, &amendment.tasks.items[other].errands);
        ARRAY_PUSH(changed, other);
    }
    mission->roster.bars.count -= !placed;
    amendment_free(&amendment);
    outlook_free(&outlook);
    return placed;
}

bool handover_required(Mission *mission, int vehicle, int culprit, IntArray *changed)
{
    const Scenario *scenario = mission->scenario;
    if (scenario->vehicles.count == 1 || scenario->vehicles.items[vehicle].routed)
        return false;

    // A planner that blames the end has already left out all that it may.
    const ErrandArray *errands = &mission->members[vehicle].task.errands;
    for (int i = errands->count - 1; i >= 0; i--) {
        int target = errands->items[i].target;
        bool suspect = culprit < 0 ? scenario->targets.items[target].required : target == culprit;
        if (suspect && move(mission, vehicle, target, changed))
            return true;
    }
    return false;
}

// Takes back what the plans leave out, and whatever depended on that.
static void collect(Mission *mission)
{
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        Member *member = &mission->members[vehicle];
        ARRAY_EACH (const Skip, skip, &member->plan.skips) {
            roster_release(mission, vehicle, skip->target, skip->reason);
            ARRAY_PUSH(&mission->roster.bars, (Bar){vehicle, skip->target});
        }
        skips_free(&member->plan.skips);
    }
    ties_enforce(mission);
}

// Has a vehicle plan the task that it is offered, and keeps that plan if it is a gain.
static bool settle(Mission *mission, int vehicle, Error *error)
{
    Member *member = &mission->members[vehicle];
    Answer answer;
    if (!mission_post(mission, &mission->roster.mail, error) ||
        !consult_plan(mission, vehicle, (Assignment){.task = member->offer}, &answer, error))
        return false;
    if (!answer.planned) {
        offers_decline(mission, vehicle, answer.target, answer.reason.message);
        return true;
    }

    const Skip *objection = errands_objection(&member->task.errands, &member->offer.errands,
                                              &answer.proposal.plan, &mission->scenario->targets);
    if (objection) {
        offers_decline(mission, vehicle, objection->target, objection->reason);
        return consult_reject(mission, vehicle, &answer.proposal, error);
    }
    offers_accept(mission, vehicle);
    return consult_accept(mission, vehicle, &answer.proposal, error);
}

bool handover_skips(Mission *mission, Error *error)
{
    collect(mission);
    for (int round = 0; round < ROUNDS; round++) {
        offers_make(mission);
        for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
            if (mission->members[vehicle].offered && !settle(mission, vehicle, error))
                return false;
        collect(mission);
    }
    for (int target = 0; target < mission->roster.records.count; target++)
        if (mission->roster.records.items[target].fate == FATE_LOOSE)
            roster_shelve(mission, target, "it gave way to a target that was handed over");
    return mission_post(mission, &mission->roster.mail, error);
}
