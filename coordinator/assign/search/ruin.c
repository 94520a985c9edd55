#include "coordinator/assign/search/ruin.h"

#include "core/base/heap.h"

// The visits that a ruin removes on average, and the most in one string.
#define MEAN_REMOVED 6.0
#define LONGEST_STRING 7.0

// Now and then a ruin is this many times as large, so that a tour can move to another district.
#define DEEP_CHANCE 0.15
#define DEEP_SCALE 3.0

// The chance that a string keeps a run of visits in its middle, and that the run grows by one more.
#define SPLIT_CHANCE 0.5
#define SPLIT_GROWTH 0.7

// The neighbours that are remembered. A ruin finds its tours well before the last.
#define MOST_NEIGHBOURS 300

static const IntArray *find_neighbours(Ruin *ruin, const TargetArray *targets, int seed)
{
    while (ruin->neighbours.count < targets->count)
        ARRAY_PUSH(&ruin->neighbours, (IntArray){0});
    IntArray *neighbours = &ruin->neighbours.items[seed];
    if (neighbours->count > 0)
        return neighbours;

    Heap heap = {0};
    for (int other = 0; other < targets->count; other++)
        heap_push(&heap,
                  vec3_distance(targets->items[seed].position, targets->items[other].position),
                  other);
    while (heap.count > 0 && neighbours->count < MOST_NEIGHBOURS)
        ARRAY_PUSH(neighbours, heap_pop(&heap).value);
    ARRAY_FREE(&heap);
    return neighbours;
}

static bool is_listed(const IntArray *list, int wanted)
{
    ARRAY_EACH (const int, item, list)
        if (*item == wanted)
            return true;
    return false;
}

/// Lists a string of a tour's visits that spans a position.
static void cut_string(Ruin *ruin, const Tour *tour, int position, double longest, Random *random)
{
    int visits = tour->stops.count - 2;
    int length = (int)random_uniform(random, 1, least(visits, longest) + 1);
    int kept = 0;
    if (length > 1 && length < visits && random_chance(random, SPLIT_CHANCE))
        do
            kept++;
        while (length + kept < visits && random_chance(random, SPLIT_GROWTH));

    int span = length + kept;
    int lowest = position - span + 1 > 1 ? position - span + 1 : 1;
    int highest = position < visits - span + 1 ? position : visits - span + 1;
    int first = lowest + random_below(random, highest - lowest + 1);
    int split = kept ? 1 + random_below(random, length - 1) : length;
    for (int i = 0; i < length; i++)
        ARRAY_PUSH(&ruin->removed, tour->stops.items[first + i + (i < split ? 0 : kept)].target);
}

void ruin_apply(Ruin *ruin, Schedule *schedule, int seed, Random *random)
{
    ruin->vehicles.count = ruin->removed.count = ruin->waiting.count = 0;
    const IntArray *neighbours = find_neighbours(ruin, &schedule->model->scenario->targets, seed);
    ARRAY_EACH (const int, neighbour, neighbours)
        if (schedule->owners.items[*neighbour] < 0)
            ARRAY_PUSH(&ruin->waiting, *neighbour);

    // The shorter the tours, the shorter the strings and the more of them.
    int used = 0;
    ARRAY_EACH (const Tour, tour, &schedule->tours)
        used += tour->stops.count > 2;
    double scale = random_chance(random, DEEP_CHANCE) ? DEEP_SCALE : 1;
    double longest = clamp(schedule->visited / greatest(used, 1), 1, scale * LONGEST_STRING);
    int strings = (int)random_uniform(random, 1, 4 * scale * MEAN_REMOVED / (1 + longest));

    for (int i = 0; i < neighbours->count && ruin->vehicles.count < least(strings, used); i++) {
        int vehicle = schedule->owners.items[neighbours->items[i]];
        if (vehicle < 0 || is_listed(&ruin->vehicles, vehicle))
            continue;
        const Tour *tour = &schedule->tours.items[vehicle];
        cut_string(ruin, tour, tour_find(tour, neighbours->items[i]), longest, random);
        ARRAY_PUSH(&ruin->vehicles, vehicle);
    }
    for (int i = 0; i < ruin->removed.count; i++)
        ARRAY_EACH (const int, follower, &schedule->model->followers[ruin->removed.items[i]])
            if (schedule->owners.items[*follower] >= 0 && !is_listed(&ruin->removed, *follower))
                ARRAY_PUSH(&ruin->removed, *follower);
    schedule_remove(schedule, ruin->removed.items, ruin->removed.count);

    // A tour with no visits is near no target, so it is opened by chance.
    int idle = random_below(random, schedule->tours.count);
    if (schedule->tours.items[idle].stops.count == 2 && !is_listed(&ruin->vehicles, idle))
        ARRAY_PUSH(&ruin->vehicles, idle);
}

void ruin_free(Ruin *ruin)
{
    ARRAY_EACH (IntArray, neighbours, &ruin->neighbours)
        ARRAY_FREE(neighbours);
    ARRAY_FREE(&ruin->neighbours);
    ARRAY_FREE(&ruin->vehicles);
    ARRAY_FREE(&ruin->removed);
    ARRAY_FREE(&ruin->waiting);
}
