#include "coordinator/assign/search/recreate.h"

// The chances that the ranking is by value for time, or else by value; otherwise it is at random.
#define RATIO_CHANCE 0.4
#define VALUE_CHANCE 0.9

// The most by which chance may scale down a target's claim to go first.
#define MOST_NOISE 0.6

// The chance that the nearest of the waiting targets goes first.
#define FAVOUR_CHANCE 0.3

// The share of a usual hop that is added to a cost, lest a nearly free target always go first.
#define COST_FLOOR 0.3

// The work of one turn in the queue.
#define WORK_TURN 60

/// One recreation, and how it ranks the targets.
typedef struct Round {
    Recreation *room;
    Schedule *schedule;
    const Ruin *ruin;
    const Bidding *anywhere;
    Bidding nearby; // by the tours that were opened up
    bool by_value, by_cost;
    double noise;  // from 0 to 1
    double floor;  // s, added to every cost
    int favourite; // a target that goes first; or -1
} Round;

static void draw_ranking(Round *round, Random *random)
{
    const Schedule *schedule = round->schedule;
    const IntArray *waiting = &round->ruin->waiting;
    round->by_cost = random_chance(random, RATIO_CHANCE);
    bool by_value = round->by_cost || random_chance(random, VALUE_CHANCE);
    round->by_value = by_value && schedule->model->scenario->objective == OBJECTIVE_BENEFIT;
    round->noise = by_value ? random_uniform(random, 0, MOST_NOISE) : 1;
    round->favourite =
        waiting->count > 0 && random_chance(random, FAVOUR_CHANCE) ? waiting->items[0] : -1;
    double hop = schedule_merit(schedule).flight / (schedule->visited + schedule->tours.count);
    round->floor = COST_FLOOR * hop + TOUR_TOLERANCE;
}

/// A lot's claim to go first as the tours now stand; negative if it is out of the running.
static double find_claim(const Round *round, Lot *lot)
{
    lot->visited = round->schedule->visited;
    round->schedule->model->budget.work += WORK_TURN;
    if (lot->roams && !round->by_cost)
        return lot->weight;
    double cost = bid_least_cost(round->schedule, lot->target, &round->nearby);
    if (isinf(cost))
        return lot->roams ? 0 : -1;
    return round->by_cost ? lot->weight / (greatest(cost, 0) + round->floor) : lot->weight;
}

static void offer(Round *round, int index, bool removed)
{
    const FleetModel *model = round->schedule->model;
    const Target *target = &model->scenario->targets.items[index];
    Random *random = round->anywhere->blinks;
    Lot lot = {.target = index, .roams = removed || model->vital[index] || target->partners > 0};
    double chance = 1 - random_uniform(random, 0, round->noise);
    lot.weight =
        index == round->favourite ? INFINITY : chance * (round->by_value ? target->value : 1);

    double claim = find_claim(round, &lot);
    if (claim < 0)
        return;
    heap_push(&round->room->queue, -claim, round->room->lots.count);
    ARRAY_PUSH(&round->room->lots, lot);
}

/// Places the lots in order of their claims. A claim only falls as the tours fill, so only the
/// leading one need be renewed.
static void place_lots(Round *round)
{
    Recreation *room = round->room;
    while (room->queue.count > 0) {
        HeapEntry entry = heap_pop(&room->queue);
        Lot *lot = &room->lots.items[entry.value];
        bool stale = round->by_cost && lot->visited != round->schedule->visited;
        double claim = stale ? find_claim(round, lot) : -entry.key;
        if (claim >= 0 && room->queue.count > 0 && -claim > room->queue.items[0].key) {
            heap_push(&room->queue, -claim, entry.value);
            continue;
        }

        const Target *target = &round->schedule->model->scenario->targets.items[lot->target];
        bool placed = claim >= 0 && place_best(round->schedule, lot->target,
                                               lot->roams ? round->anywhere : &round->nearby);
        if (!placed && (target->after.count > 0 || target->leg > 0))
            ARRAY_PUSH(&room->deferred, lot->target);
    }
}

void recreate_apply(Recreation *recreation, Schedule *schedule, const Ruin *ruin,
                    const Bidding *bidding)
{
    Round round = {recreation, schedule, ruin, bidding, .nearby = *bidding};
    round.nearby.vehicles = &ruin->vehicles;
    draw_ranking(&round, bidding->blinks);
    for (int vital = 1; vital >= 0; vital--) {
        recreation->lots.count = recreation->deferred.count = 0;
        ARRAY_EACH (const int, target, &ruin->removed)
            if (schedule->model->vital[*target] == vital)
                offer(&round, *target, true);
        ARRAY_EACH (const int, target, &ruin->waiting)
            if (schedule->model->vital[*target] == vital)
                offer(&round, *target, false);
        place_lots(&round);
        place_each(schedule, &recreation->deferred, bidding);
    }
}

void recreation_free(Recreation *recreation)
{
    ARRAY_FREE(&recreation->lots);
    ARRAY_FREE(&recreation->queue);
    ARRAY_FREE(&recreation->deferred);
}
