#include "agent/planning/vertex/search.h"

#include "core/base/angle.h"

// Of two ways to a vertex on courses that are not told apart, only the cheaper is followed.
#define GREEDY_COURSES 24
#define EXACT_COURSES 180
#define SPARE_COURSES 180 // offered at the first stop, when there is time to turn on to any

// The work that a search may do.
#define GREEDY_WORK 500000
#define EXACT_WORK 4000000
#define DOUBTFUL_WORK                                                                              \
    700000 // when the greedy search has found no route in time, as there may be none

#define GAIN 1e-6 // m by which a route must be shorter to be worth finding

static const Reach *node_at(const Branches *branches, int node)
{
    return &branches->nodes.items[node];
}

static bool is_complete(const Branches *branches, int node)
{
    return node_at(branches, node)->stage == branches->stages.count;
}

// Whether the way to a node has passed a vertex since its last stop.
static bool has_passed(const Branches *branches, int node, int vertex)
{
    const Reach *reach = node_at(branches, node);
    while (reach->vertex != CHART_ORIGIN && reach->vertex != vertex)
        reach = node_at(branches, reach->parent);
    return reach->vertex == vertex;
}

// Queues the moves from a node to its next stop and to the vertices. With `anew`, only to those
// that it has not passed.
static void expand(Branches *branches, int node, bool anew, double limit, Heap *queue)
{
    const Stage *stage = &branches->stages.items[node_at(branches, node)->stage];
    branches_offer(branches, (Move){node, CHART_GOAL, stage->stop.yaw, 0}, limit, queue);
    for (int vertex = CHART_CORNERS; vertex < stage->chart.vertices.count; vertex++)
        if (anew ? !has_passed(branches, node, vertex) : vertex != node_at(branches, node)->vertex)
            branches_offer(branches, (Move){node, vertex, NAN, 0}, limit, queue);
}

// Goes on greedily from a node, and returns the first node that it finds at the furthest stop.
static int descend(Branches *branches, int node)
{
    if (is_complete(branches, node))
        return node;

    Heap queue = {0};
    expand(branches, node, true, INFINITY, &queue);
    int furthest = node;
    while (!is_complete(branches, furthest)) {
        int next = branches_take(branches, INFINITY, &queue);
        if (next < 0)
            break;
        next = descend(branches, next);
        if (node_at(branches, next)->stage > node_at(branches, furthest)->stage)
            furthest = next;
    }
    ARRAY_FREE(&queue);
    return furthest;
}

static int greedy_from(Branches *branches, int node)
{
    branches_begin(branches, GREEDY_COURSES, GREEDY_WORK);
    return descend(branches, node);
}

Finding search_greedy(Branches *branches)
{
    int node = greedy_from(branches, 0);
    return (Finding){node, !is_complete(branches, node) && branches->work <= 0};
}

// Whether one route gets further than another, or as far for less.
static bool is_better(const Branches *branches, int node, int other)
{
    const Reach *a = node_at(branches, node);
    const Reach *b = node_at(branches, other);
    return a->vertex == CHART_ORIGIN &&
           (a->stage != b->stage ? a->stage > b->stage : a->cost < b->cost - GAIN);
}

// Time that is to be waited out anyway may go into turning on to any course through the first stop.
static void offer_courses(Branches *branches, int node, double limit, Heap *queue)
{
    const Reach *reach = node_at(branches, node);
    const Stage *stage = branches->stages.items;
    if (reach->stage > 0 || branches->stages.count == 1 || !isnan(stage->stop.yaw) ||
        branches->courses == 1 ||
        reach->cost + chart_bound(&stage->chart, reach->vertex) >= stage->costs.low ||
        !clearance_of_line(stage->chart.space, reach->pose.position, stage->stop.position))
        return;
    for (int i = 0; i < SPARE_COURSES; i++)
        branches_offer(branches, (Move){node, CHART_GOAL, TAU * i / SPARE_COURSES, 0}, limit,
                       queue);
}

// The least that a whole route can cost, given when its stops open.
static double least_cost(const Branches *branches)
{
    double cost = 0;
    ARRAY_EACH (const Stage, stage, &branches->stages)
        cost = greatest(cost, stage->costs.low + stage->beyond);
    return cost;
}

// Searches best first for routes that cost less than `limit`.
static Finding branch_and_bound(Branches *branches, double limit, int work)
{
    branches_begin(branches, EXACT_COURSES, work);
    Heap queue = {0};
    int best = 0;
    double unbeatable = least_cost(branches) + GAIN;
    for (int node = 0; node >= 0 && limit > unbeatable;
         node = branches_take(branches, limit - GAIN, &queue)) {
        if (is_better(branches, node, best))
            best = node;
        if (is_complete(branches, node)) {
            limit = least(limit, node_at(branches, node)->cost);
        } else {
            expand(branches, node, false, limit - GAIN, &queue);
            offer_courses(branches, node, limit - GAIN, &queue);
        }
    }
    ARRAY_FREE(&queue);

    // A search that is cut short has the best way through the first few stops, to go on from.
    bool stopped = branches->work <= 0;
    return (Finding){stopped && best > 0 ? greedy_from(branches, best) : best, stopped};
}

// The lengths of flight that reach a stop as its window opens and, at full speed, as it closes.
// With only one stop the deadline plays no part, as the shortest way is also the least late.
static Interval window_lengths(const Branches *branches, int stop)
{
    const Leg *leg = branches->leg;
    if (stop > leg->onward_count)
        return (Interval){0, INFINITY};
    Interval window = stop == 0 ? leg->window : leg->onward[stop - 1].window;
    double fastest = leg->envelope.fastest + vec3_length(leg->envelope.wind);
    return (Interval){
        greatest(window.low - leg->from.time, 0) * leg->airspeed,
        branches->stages.count > 1 ? (window.high + ON_TIME - leg->from.time) * fastest : INFINITY};
}

// Gives the stages their windows, and adds what waiting costs to the stops of a route. Returns the
// last of its stops up to which it is on time.
static int apply_windows(Branches *branches, int route)
{
    Reach *nodes = branches->nodes.items;
    int *stops = memory_allocate((size_t)branches->stages.count + 1, sizeof *stops);
    for (int node = route; node > 0; node = nodes[node].parent)
        if (nodes[node].vertex == CHART_ORIGIN)
            stops[nodes[node].stage] = node;

    // A long wait would make every way free, so no more than a circle of each is counted.
    double circle = TAU * branches->leg->envelope.agility.radius;
    double waited = 0;
    double uncounted = 0;
    int timely = 0;
    double cost = 0;
    for (int i = 0; i < branches->stages.count; i++) {
        Reach *stop = stops[i + 1] > 0 ? &nodes[stops[i + 1]] : NULL;
        cost = stop ? stop->cost + waited : cost;
        Interval lengths = window_lengths(branches, i);
        uncounted += greatest(lengths.low - uncounted - cost - circle, 0);
        Interval *costs = &branches->stages.items[i].costs;
        *costs = (Interval){lengths.low - uncounted, lengths.high - uncounted};
        if (!stop)
            continue;
        stop->cost = cost;
        branches_wait(branches, stops[i + 1]);
        waited += stop->cost - cost;
        if (timely == stops[i] && stop->cost <= costs->high)
            timely = stops[i + 1];
    }
    free(stops);
    return timely;
}

Finding search_exact(Branches *branches)
{
    int greedy = search_greedy(branches).node;
    int timely = apply_windows(branches, greedy);
    Finding found = is_complete(branches, timely)
                        ? branch_and_bound(branches, node_at(branches, timely)->cost, EXACT_WORK)
                        : branch_and_bound(branches, INFINITY, DOUBTFUL_WORK);
    if (!is_better(branches, found.node, timely))
        found.node = greedy;
    return found;
}
