#include "coordinator/assign/search/recreate.h"

// The chances that the order is by value for time, or else by value; otherwise it is at random.
#define RATIO_CHANCE 0.6
#define VALUE_CHANCE 0.5

// The most by which chance may scale down a target's claim to go first.
#define MOST_NOISE 0.8

// The chance that the target round which a schedule was ruined goes first, if it is on no tour.
#define SEED_CHANCE 0.3

// The work of queueing a target.
#define WORK_OFFER 60

/// How one recreation ranks the targets.
typedef struct Taste {
    bool by_value, by_cost;
    double noise;  // from 0 to 1
    int favourite; // a target that goes first; or -1
    double hop;    // s, of a usual hop
} Taste;

static Taste draw_taste(const Schedule *schedule, const Ruin *ruin, Random *random)
{
    Taste taste = {.by_cost = random_chance(random, RATIO_CHANCE)};
    taste.by_value = taste.by_cost || random_chance(random, VALUE_CHANCE);
    taste.noise = taste.by_value ? random_uniform(random, 0, MOST_NOISE) : 1;
    taste.favourite = ruin && random_chance(random, SEED_CHANCE) ? ruin->seed : -1;
    taste.hop = schedule_merit(schedule).flight / (schedule->visited + schedule->tours.count);
    return taste;
}

/// A target's claim to go first, given the least seconds that it costs.
static double find_claim(const Scenario *scenario, int target, double cost, Taste taste,
                         Random *random)
{
    if (target == taste.favourite)
        return INFINITY;
    double claim = 1 - random_uniform(random, 0, taste.noise);
    if (taste.by_value && scenario->objective == OBJECTIVE_BENEFIT)
        claim *= scenario->targets.items[target].value;
    return taste.by_cost ? claim / (greatest(cost, 0) + 0.5 * taste.hop + TOUR_TOLERANCE) : claim;
}

static bool was_removed(const Ruin *ruin, int target)
{
    ARRAY_EACH (const int, removed, &ruin->removed)
        if (*removed == target)
            return true;
    return false;
}

void recreate_apply(Recreation *recreation, Schedule *schedule, const IntArray *hopeful,
                    const Ruin *ruin, Bidding bidding)
{
    FleetModel *model = schedule->model;
    Random *random = bidding.blinks;
    Taste taste = draw_taste(schedule, ruin, random);
    Bidding nearby = bidding;
    nearby.vehicles = ruin ? &ruin->vehicles : NULL;

    for (int vital = 1; vital >= 0; vital--) {
        ARRAY_EACH (const int, target, hopeful) {
            if (schedule->owners.items[*target] >= 0 || model->vital[*target] != vital)
                continue;
            double cost = bid_least_cost(schedule, *target, &nearby);
            if (isinf(cost) && !vital && !(ruin && was_removed(ruin, *target)))
                continue;
            heap_push(&recreation->queue,
                      -find_claim(model->scenario, *target, cost, taste, random), *target);
        }
        recreation->order.count = 0;
        while (recreation->queue.count > 0)
            ARRAY_PUSH(&recreation->order, heap_pop(&recreation->queue).value);
        model->budget.work += WORK_OFFER * recreation->order.count + hopeful->count;
        place_each(schedule, &recreation->order, &bidding);
    }
}

void recreation_free(Recreation *recreation)
{
    ARRAY_FREE(&recreation->queue);
    ARRAY_FREE(&recreation->order);
}
