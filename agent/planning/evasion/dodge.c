#include "agent/planning/evasion/dodge.h"

#include "agent/planning/evasion/berth.h"
#include "agent/planning/evasion/follow.h"
#include "agent/planning/evasion/manoeuvre.h"
#include "agent/planning/route/hold.h"
#include "core/base/heap.h"

#define HORIZON 30.0 // s over which berths are compared, at least
#define NEAR 8.0     // s over which the manoeuvres are first ranked
#define SLIGHT 0.01  // of berth, which is not worth looking further for
#define GENTLER 1e-6 // of berth by which each manoeuvre is preferred to the next of the fan

// The berth by which a manoeuvre must beat the old plan. Without it, every new estimate could send
// the vehicle the other way.
#define LOYALTY 0.08

// The shares of its run after which a manoeuvre may go into its hold.
static const double RUNS[] = {1, 3, 0.4, 0};

typedef struct Search {
    const Performance *performance;
    Leg leg; // its surroundings are only what is mapped, and the fleet
    Threats threats;
    Trajectory best, trial, held;
    double berth; // of the best; minus infinity until there is one
} Search;

static double berth_from_departure(const Search *search, const Trajectory *trajectory, double span,
                                   double floor)
{
    double from = search->leg.from.time;
    return berth_of(search->threats, trajectory, (Interval){from, from + span}, floor);
}

// Ends the trial in a hold to one side, and keeps it if it is the best so far.
static void try_hold(Search *search, int side)
{
    const Leg *leg = &search->leg;
    Trajectory *held = &search->held;
    trajectory_assign(held, &search->trial);
    hold_append(leg, side, held);
    if (!leg_is_clear(leg, &held->path))
        return;
    double span = greatest(HORIZON, trajectory_last_time(held) - leg->from.time);
    double berth = berth_from_departure(search, held, span, search->berth);
    if (berth > search->berth && verifier_pass(&leg->surroundings, search->performance,
                                               leg->envelope.wind, held, leg->from.time, NULL)) {
        search->berth = berth;
        trajectory_assign(&search->best, held);
    }
}

// Tries the ways of ending a manoeuvre, none of which can do better than `hope`.
static void try_endings(Search *search, Escape escape, double hope)
{
    int sides = search->leg.envelope.hovers ? 1 : 2;
    int onward = escape.turn > 0 ? 1 : -1;
    double run = escape.run;
    for (int i = 0; i < COUNT_OF(RUNS) && search->berth < hope; i++) {
        escape.run = RUNS[i] * run;
        manoeuvre_fly(&search->leg, escape, &search->trial);
        for (int side = 0; side < sides && search->berth < hope; side++)
            try_hold(search, side == 0 ? onward : -onward);
    }
}

// Ranks the fan by its first seconds, and then works down it for as long as there is hope.
static void search_fan(Search *search, bool racing)
{
    EscapeArray fan = {0};
    manoeuvre_fan(&search->leg, racing, &fan);
    Heap ranking = {0};
    for (int i = 0; i < fan.count && search->berth < 1; i++) {
        manoeuvre_fly(&search->leg, fan.items[i], &search->trial);
        double hope = berth_from_departure(search, &search->trial, NEAR, -INFINITY);
        if (hope == 1)
            try_endings(search, fan.items[i], hope);
        else
            heap_push(&ranking, GENTLER * i - hope, i);
    }
    while (ranking.count > 0) {
        HeapEntry next = heap_pop(&ranking);
        try_endings(search, fan.items[next.value], -next.key - SLIGHT);
    }
    ARRAY_FREE(&ranking);
    ARRAY_FREE(&fan);
}

// Whether the old plan is about as good as the best manoeuvre. One that has come to its hold will
// get no further away by itself, so any gain is worth leaving it for.
static bool is_futile(const Search *search, const Trajectory *flying)
{
    double berth = berth_from_departure(search, flying, HORIZON, -INFINITY);
    bool holding = flying->ending == ENDING_HOLD && flying->hold_time <= search->leg.from.time;
    return search->berth < 1 && berth + (holding ? GENTLER : LOYALTY) > search->berth &&
           verifier_clear(&search->leg.surroundings, flying, search->leg.from.time, NULL);
}

Dodge dodge_plan(const Replan *replan, const Scene *strict, Plan *plan)
{
    if (replan->request.vehicle->start.time > replan->switch_time)
        return DODGE_NONE;
    Scene *bare = scene_create(replan, (Concession){.doubt = 1});
    Search search = {
        .performance = &replan->request.vehicle->performance,
        .leg = route_leg(&replan->request, follow_until(replan, replan->switch_time, plan)),
        .threats = {strict, bare},
        .berth = -INFINITY};
    search.leg.surroundings.space.extra = (ObstacleArray){0};
    search_fan(&search, strict->world.traffic.count > strict->mapped);

    Dodge dodge = DODGE_NONE;
    if (search.best.knots.count > 0) {
        trajectory_append(&plan->trajectory, &search.best);
        if (is_futile(&search, &replan->flying->trajectory))
            dodge = DODGE_FUTILE;
        else if (follow_passes(replan, &search.leg.surroundings, plan, NULL))
            dodge = search.berth < 1 ? DODGE_NARROW : DODGE_WIDE;
    }
    trajectory_free(&search.best);
    trajectory_free(&search.trial);
    trajectory_free(&search.held);
    scene_destroy(bare);
    return dodge;
}
