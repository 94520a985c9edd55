#include "coordinator/mission/operator/orders.h"

#include "coordinator/mission/change/offers.h"
#include "coordinator/mission/change/reassign.h"
#include "coordinator/mission/contact/silence.h"
#include "coordinator/scenario/addition.h"

#include <string.h>

#define LEAVING 1.5 // s before its exit, from when a vehicle has no time to change its plan

static const char *const DEEDS[] = {
    [ORDER_RESUME] = "is to resume", [ORDER_HOLD] = "is to hold", [ORDER_RECALL] = "is recalled"};

Directive orders_directive(const Mission *mission, int vehicle)
{
    const Instruction *latest = outcome_last_order(mission->outcome, vehicle, INFINITY);
    if (!latest)
        return (Directive){0};
    return (Directive){(int)(latest - mission->outcome->orders.items) + 1, latest->kind};
}

bool orders_sideline(const Mission *mission, int vehicle)
{
    return orders_directive(mission, vehicle).kind != ORDER_RESUME;
}

bool orders_detain(const Mission *mission, int vehicle)
{
    const Member *member = &mission->members[vehicle];
    const Instruction *latest = outcome_last_order(mission->outcome, vehicle, INFINITY);
    return latest && !member->lost &&
           mission->time < trajectory_exit_time(&member->plan.trajectory) &&
           (latest->kind == ORDER_HOLD || (isnan(latest->heard) && !member->contact.presumed));
}

void orders_acknowledge(Mission *mission, int vehicle, int number)
{
    Outcome *outcome = mission->outcome;
    if (number < 1 || number > outcome->orders.count ||
        outcome->orders.items[number - 1].vehicle != vehicle) {
        mission_refuse(mission, vehicle, "it answers an order that it was not given");
        return;
    }

    // Any finish that it has reported so far was that of its old plan.
    Instruction *instruction = &outcome->orders.items[number - 1];
    instruction->heard = fmin(instruction->heard, mission->time);
    mission->members[vehicle].finish = NAN;
    if (instruction->kind == ORDER_RESUME)
        roster_reopen(mission);
}

// Enters a target in the scenario as the user has it, and so in the campaign's.
static bool insert_target(Mission *mission, const char *text, int index, double time, Error *error)
{
    Campaign *campaign = mission->campaign;
    if (!addition_insert(mission->original, text, index - campaign->count, time, error))
        return false;
    campaign_refresh(campaign, mission->original);
    mission->scenario->targets.items = campaign->scenario.targets.items;
    return true;
}

bool orders_replay(Mission *mission, Error *error)
{
    int least_index = mission->scenario->targets.count;
    ARRAY_EACH (const Instruction, instruction, &mission->outcome->orders) {
        bool adds = instruction->kind == ORDER_ADD_TARGET;
        if (adds != (instruction->vehicle < 0) || !isfinite(instruction->time) ||
            (adds && (instruction->place < least_index ||
                      instruction->place > mission->campaign->scenario.targets.count)))
            return FAIL(error, "an order is for no vehicle or target");
        if (!adds)
            continue;
        if (!insert_target(mission, instruction->text, instruction->place, instruction->time,
                           error))
            return false;
        least_index = instruction->place + 1;
    }
    return true;
}

int orders_renumber(const Mission *mission, int target)
{
    ARRAY_EACH (const Instruction, instruction, &mission->outcome->orders)
        target += instruction->kind == ORDER_ADD_TARGET && instruction->place <= target;
    return target;
}

static Ruling add_target(Mission *mission, const Order *order)
{
    int index = mission->scenario->targets.count;
    Error fault;
    if (mission->campaign->scenario.targets.count >= mission->venue->board.header->census.targets)
        return (Ruling){DECISION_REFUSED, text_copy("the mission has room for no more targets")};
    if (!insert_target(mission, order->subject, index, mission->time, &fault))
        return (Ruling){DECISION_INVALID, text_copy(fault.message)};

    const char *id = mission->scenario->targets.items[index].id;
    ARRAY_PUSH(&mission->outcome->orders,
               (Instruction){order->nonce, ORDER_ADD_TARGET, mission->time, .heard = NAN,
                             .vehicle = -1, .place = index, .text = text_copy(order->subject)});
    outcome_add_event(mission->outcome, mission->time, "order", -1, "an operator adds %s", id)
        ->target = index;
    return (Ruling){DECISION_ACCEPTED, text_format("%s is a new target", id)};
}

// Whether an errand would suffer, or hold up another, if it waited for as long as a hold may last.
static bool is_pressing(const Mission *mission, const Errand *errand)
{
    const TargetArray *targets = &mission->scenario->targets;
    ARRAY_EACH (const Target, other, targets)
        ARRAY_EACH (const int, first, &other->after)
            if (*first == errand->target)
                return true;
    const Target *target = &targets->items[errand->target];
    return isfinite(errand->window.high) || target->decay > 0 || target->partners > 0 ||
           target->after.count > 0;
}

// Takes all its targets from a vehicle that is recalled, and the pressing ones from one that is
// held. Those of a route can only wait.
static void relieve(Mission *mission, int vehicle, OrderKind kind)
{
    const ErrandArray *errands = &mission->members[vehicle].task.errands;
    bool routed = mission->scenario->vehicles.items[vehicle].routed;
    for (int i = errands->count - 1; i >= 0; i--) {
        if (kind == ORDER_HOLD && (routed || !is_pressing(mission, &errands->items[i])))
            continue;
        int target = errands->items[i].target;
        mission->roster.records.items[target].releases--; // it is not the target's fault
        roster_release(mission, vehicle, target,
                       kind == ORDER_HOLD ? "an operator held it" : "an operator recalled it");
    }
}

static void direct(Mission *mission, int vehicle, const Order *order)
{
    Member *member = &mission->members[vehicle];
    ARRAY_PUSH(&mission->outcome->orders,
               (Instruction){order->nonce, order->kind, mission->time, .heard = NAN,
                             .vehicle = vehicle, .place = -1, .text = text_copy("")});
    outcome_add_event(mission->outcome, mission->time, "order", vehicle,
                      "it %s, by an operator's order", DEEDS[order->kind]);
    if (member->offered)
        offers_cancel(mission, vehicle);
    member->task.arrive_at = NAN;

    // A silent vehicle still counts on the targets that have lapsed.
    if (order->kind != ORDER_RESUME) {
        silence_restore(mission, vehicle);
        relieve(mission, vehicle, order->kind);
    }
    Message message = {MESSAGE_DIRECTIVE, .directive = orders_directive(mission, vehicle)};
    ARRAY_PUSH(&mission->roster.mail, (Mail){vehicle, message});
}

// Why a vehicle cannot be given an order, or NULL.
static const char *objection_to(const Mission *mission, int vehicle, OrderKind kind)
{
    const Member *member = &mission->members[vehicle];
    if (member->lost)
        return "is lost";
    if (mission->time + LEAVING >= trajectory_exit_time(&member->plan.trajectory))
        return "has left the airspace, or is about to";
    if (kind == ORDER_RESUME && !orders_sideline(mission, vehicle))
        return "is neither held nor recalled";
    return NULL;
}

// Gives one vehicle an order if it can be given, and returns what to say of that.
static char *try_vehicle(Mission *mission, int vehicle, const Order *order, bool *accepted)
{
    const char *id = mission_vehicle_id(mission, vehicle);
    const char *objection = objection_to(mission, vehicle, order->kind);
    if (objection)
        return text_format("%s %s", id, objection);
    *accepted = true;
    direct(mission, vehicle, order);
    return text_format("%s %s%s", id, DEEDS[order->kind],
                       mission->members[vehicle].contact.silent
                           ? ", but is silent, and will be told when it is heard again"
                           : "");
}

static Ruling direct_vehicles(Mission *mission, const Order *order)
{
    if (order->kind == ORDER_HOLD && mission->venue->board.header->pace == 0)
        return (Ruling){DECISION_REFUSED,
                        text_copy("a hold needs a mission that is run with --pace")};
    bool accepted = false;
    char *text = NULL;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++) {
        if (*order->subject && strcmp(order->subject, mission_vehicle_id(mission, vehicle)) != 0)
            continue;
        char *part = try_vehicle(mission, vehicle, order, &accepted);
        char *longer = text ? text_format("%s; %s", text, part) : text_copy(part);
        free(part);
        free(text);
        text = longer;
    }
    if (!text)
        return (Ruling){DECISION_INVALID, text_format("there is no vehicle '%s'", order->subject)};
    return (Ruling){accepted ? DECISION_ACCEPTED : DECISION_REFUSED, text};
}

static Ruling rule_on(Mission *mission, const Order *order)
{
    ARRAY_EACH (const Instruction, instruction, &mission->outcome->orders)
        if (instruction->nonce == order->nonce)
            return (Ruling){DECISION_ACCEPTED,
                            text_format("it was carried out at %.1f s", instruction->time)};
    return order->kind == ORDER_ADD_TARGET ? add_target(mission, order)
                                           : direct_vehicles(mission, order);
}

bool orders_take(Mission *mission, const Order *order, Ruling *ruling, Error *error)
{
    int targets = mission->original->targets.count;
    *ruling = rule_on(mission, order);
    return mission->original->targets.count == targets || reassign_admit(mission, error);
}
