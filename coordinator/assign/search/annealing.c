#include "coordinator/assign/search/annealing.h"

#include "coordinator/assign/greedy.h"
#include "coordinator/assign/search/crossing.h"
#include "coordinator/assign/search/recreate.h"

// Without a time limit, the work is this times a power of the number of targets, up to a most.
#define WORK_FACTOR 4e5
#define WORK_POWER 1.4
#define MOST_WORK 3.5e9

// The work of a step, apart from what its bids and tours are charged.
#define WORK_STEP 1000

// The temperature at the start and at the end, as shares of what one visit is worth.
#define FIRST_HEAT 0.9
#define LAST_HEAT 0.12

// One long cooling settles early on which districts the tours serve. With time for several of the
// usual length, a share of it goes on such heats, and the rest on the best of them, warmed again to
// a point of the way down.
#define HEATS_SHARE 0.6
#define MOST_HEATS 8
#define FINAL_START 0.45
#define WORK_PER_SECOND 1e9

// With more visits than this, it is cooler in proportion: there is no time to undo a deep melt.
#define MANY_VISITS 100.0

// The last share of the search, over which the temperature and the toll fall to nothing.
#define QUENCH_SHARE 0.15

// Under `benefit`, what the flight of a usual hop counts for, as a share of what one visit is
// worth. Among equals, that steers towards short tours, which have room for more.
#define TOLL 0.05

// The chance that two of the ruined tours exchange their ends.
#define CROSSING_CHANCE 0.35

// The most flight that a second of waiting counts as, in a bid.
#define MOST_IMPATIENCE 0.25

// Under `makespan`, what the mean flight counts for beside the last finish.
#define MEAN_FLIGHT_WEIGHT 0.3

typedef struct Annealing {
    FleetModel *model;
    Random *random;
    IntArray hopeful; // the targets that may fit a tour with nothing else on it
    Ruin ruin;
    Recreation recreation;
    Schedule *best; // measured
    Schedule current, candidate;
    Merit best_merit, current_merit;
    double hop;         // s, of a usual hop
    double worth;       // of one visit, in the objective's unit
    double temperature; // in the same
    double toll;        // benefit that a second of flight counts against
} Annealing;

static IntArray list_hopeful(const Schedule *empty)
{
    IntArray hopeful = {0};
    for (int target = 0; target < empty->owners.count; target++)
        if (isfinite(bid_least_cost(empty, target, &(Bidding){0})) ||
            empty->model->scenario->targets.items[target].leg > 0)
            ARRAY_PUSH(&hopeful, target);
    return hopeful;
}

/// What one visit is worth under `benefit`: what it earns while some are left out, and otherwise
/// only what a hop's delay loses.
static double find_benefit_worth(const Annealing *search)
{
    double value = 0;
    double fading = 0;
    ARRAY_EACH (const int, index, &search->hopeful) {
        const Target *target = &search->model->scenario->targets.items[*index];
        value += target->value / search->hopeful.count;
        fading += target->value * target->decay / search->hopeful.count;
    }
    bool crowded = search->best_merit.visited < search->hopeful.count;
    if (!crowded && fading > 0)
        return least(value, fading * search->hop);
    return value > 0 ? value : 1;
}

/// Takes the scales of the problem from the best schedule.
static void take_stock(Annealing *search)
{
    Merit merit = search->best_merit = schedule_merit(search->best);
    int hops = merit.visited + search->best->tours.count;
    search->hop = greatest(merit.flight / hops, TOUR_TOLERANCE);
    switch (search->model->scenario->objective) {
    case OBJECTIVE_BENEFIT:
        search->worth = find_benefit_worth(search);
        break;
    case OBJECTIVE_DISTANCE:
        search->worth = merit.distance / hops;
        break;
    case OBJECTIVE_MAKESPAN:
        search->worth = search->hop;
        break;
    }
}

/// What annealing makes as low as it can, among schedules that have as many visits as they must.
static double find_energy(const Annealing *search, Merit merit)
{
    Objective objective = search->model->scenario->objective;
    if (objective == OBJECTIVE_DISTANCE)
        return merit.distance;
    if (objective == OBJECTIVE_MAKESPAN)
        return merit.makespan + MEAN_FLIGHT_WEIGHT * merit.flight / search->best->tours.count;
    return search->toll * merit.flight - merit.benefit;
}

/// A fixed route is not cut short for the sake of the objective.
static bool beats_best(const Annealing *search, Merit merit)
{
    Merit best = search->best_merit;
    if (merit.required == best.required && merit.routed != best.routed)
        return merit.routed > best.routed;
    return merit_exceeds(merit, best, search->model->scenario->objective);
}

static bool accepts(Annealing *search, Merit merit)
{
    Merit current = search->current_merit;
    if (merit.required != current.required)
        return merit.required > current.required;
    if (merit.routed != current.routed)
        return merit.routed > current.routed;
    if (search->model->scenario->objective != OBJECTIVE_BENEFIT && merit.visited != current.visited)
        return merit.visited > current.visited;
    double leeway = -search->temperature * log(1 - random_uniform(search->random, 0, 1));
    return find_energy(search, merit) <= find_energy(search, current) + leeway;
}

static Bidding draw_bidding(Annealing *search)
{
    return (Bidding){
        .gainful = true,
        .thrift = random_uniform(search->random, 0, 1) * search->worth / search->hop,
        .impatience = random_uniform(search->random, 0, MOST_IMPATIENCE),
        .makespan = schedule_merit(&search->candidate).makespan,
        .blinks = search->random,
    };
}

/// Keeps the candidate, or goes back to the current schedule.
static void judge(Annealing *search)
{
    // Only a schedule that would be the best has its detours measured. If they are longer the
    // current one is stale, so the search goes on from this one.
    Merit merit = schedule_merit(&search->candidate);
    bool kept = beats_best(search, merit);
    if (kept && schedule_measure(&search->candidate))
        merit = schedule_merit(&search->candidate);
    if (kept && beats_best(search, merit)) {
        schedule_assign(search->best, &search->candidate);
        take_stock(search);
    }

    if (kept || accepts(search, merit)) {
        schedule_assign(&search->current, &search->candidate);
        search->current_merit = merit;
    } else {
        schedule_assign(&search->candidate, &search->current);
    }
}

static void step(Annealing *search)
{
    int seed = search->hopeful.items[random_below(search->random, search->hopeful.count)];
    ruin_apply(&search->ruin, &search->candidate, seed, search->random);
    const IntArray *opened = &search->ruin.vehicles;
    if (opened->count > 1 && random_chance(search->random, CROSSING_CHANCE))
        crossing_apply(&search->candidate, opened->items[0], opened->items[1]);
    Bidding bidding = draw_bidding(search);
    recreate_apply(&search->recreation, &search->candidate, &search->ruin, &bidding);
    judge(search);
    search->model->budget.work += WORK_STEP + search->candidate.owners.count;
}

/// Sets the temperature and the toll for when a share of the search is done.
static void cool(Annealing *search, double progress)
{
    double scale = search->worth * least((1 - progress) / QUENCH_SHARE, 1);
    double size = greatest(search->best_merit.visited / MANY_VISITS, 1);
    search->temperature = scale * FIRST_HEAT * pow(LAST_HEAT / FIRST_HEAT, progress) / size;
    search->toll = scale * TOLL / search->hop;
}

/// Cools from a point of the way down to its end, by when a share of the budget is used.
static void descend(Annealing *search, double from, double until, double most_work)
{
    const Budget *budget = &search->model->budget;
    double first = budget_used(budget, most_work);
    double used = first;
    while (used < until) {
        cool(search, from + (1 - from) * (used - first) / (until - first));
        step(search);
        used = budget_used(budget, most_work);
    }
}

static void resume_from_best(Annealing *search)
{
    search->current_merit = search->best_merit;
    schedule_assign(&search->current, search->best);
    schedule_assign(&search->candidate, search->best);
}

static void anneal(Annealing *search)
{
    const Budget *budget = &search->model->budget;
    double usual = least(WORK_FACTOR * pow(search->hopeful.count, WORK_POWER), MOST_WORK);
    double most_work = budget->work + usual;
    int heats = (int)least(HEATS_SHARE * budget->seconds * WORK_PER_SECOND / usual, MOST_HEATS);
    if (heats < 2) {
        descend(search, 0, 1, most_work);
        return;
    }

    for (int heat = 1; heat <= heats; heat++)
        descend(search, 0, HEATS_SHARE * heat / heats, most_work);
    resume_from_best(search);
    descend(search, FINAL_START, 1, most_work);
}

/// The toll works against starting a tour, so the search may end with a vehicle idle that could
/// make some visit sooner. Each idle vehicle takes the first visit that is a gain.
static void employ_idle(Annealing *search)
{
    for (int vehicle = 0; vehicle < search->best->tours.count; vehicle++) {
        Bidding bidding = {.vehicles = &(IntArray){&vehicle, 1, 1}, .gainful = true};
        ARRAY_EACH (const int, target, &search->hopeful) {
            if (search->best->tours.items[vehicle].stops.count > 2)
                break;
            if (search->model->scenario->targets.items[*target].decay == 0 ||
                isinf(bid_least_cost(search->best, *target, &bidding)))
                continue;
            resume_from_best(search);
            schedule_remove(&search->candidate, target, 1);
            if (place_best(&search->candidate, *target, &bidding))
                judge(search);
        }
    }
}

void annealing_solve(Schedule *schedule)
{
    Annealing search = {
        .model = schedule->model, .best = schedule, .hopeful = list_hopeful(schedule)};
    if (search.hopeful.count == 0)
        return;
    search.random = random_create(search.model->scenario->seed, "assignment", 0);

    // It starts from the greedy schedule, with its gaps filled.
    greedy_solve(schedule);
    take_stock(&search);
    resume_from_best(&search);
    Bidding bidding = draw_bidding(&search);
    place_each(&search.candidate, &search.hopeful, &bidding);
    judge(&search);
    anneal(&search);
    if (search.model->scenario->objective == OBJECTIVE_BENEFIT)
        employ_idle(&search);

    schedule_free(&search.candidate);
    schedule_free(&search.current);
    recreation_free(&search.recreation);
    ruin_free(&search.ruin);
    ARRAY_FREE(&search.hopeful);
    random_destroy(search.random);
}
