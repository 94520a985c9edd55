#include "coordinator/assign/exact/ceiling.h"

#include <gsl/gsl_sort.h>

/// Something to know about a prospect.
typedef double (*Trait)(const Prospect *prospect);

static double entry_gap(const Prospect *prospect)
{
    return prospect->entry.least[MEASURE_GAP];
}

static double required_gap(const Prospect *prospect)
{
    return prospect->target->required ? entry_gap(prospect) : INFINITY;
}

static double entry_step(const Prospect *prospect)
{
    return prospect->entry.least[MEASURE_STEP];
}

static double entry_cost(const Prospect *prospect)
{
    return prospect->entry.least[MEASURE_COST];
}

static double extra_cost(const Prospect *prospect)
{
    return prospect->extra;
}

static double finish_time(const Prospect *prospect)
{
    return prospect->finish;
}

/// A trait of all the prospects, least first. It lasts until the next call.
static double *ranked(Vista *vista, Trait trait)
{
    vista->numbers.count = 0;
    ARRAY_EACH (const Prospect, prospect, &vista->prospects)
        ARRAY_PUSH(&vista->numbers, trait(prospect));
    gsl_sort(vista->numbers.items, 1, (size_t)vista->numbers.count);
    return vista->numbers.items;
}

/// The sum of a trait over the `count` prospects that have least of it.
static double least_sum(Vista *vista, Trait trait, int count)
{
    const double *values = ranked(vista, trait);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

/// The seconds that all the fronts together have left for reaching targets.
static double find_room(const Vista *vista)
{
    double last_closing = 0;
    ARRAY_EACH (const Prospect, prospect, &vista->prospects)
        last_closing = greatest(last_closing, prospect->target->closes);

    double room = 0;
    ARRAY_EACH (const Front, front, &vista->fronts) {
        double last =
            tour_deadline(front->tour, front->last + 1) - front->homeward.least[MEASURE_GAP];
        room += greatest(least(last, last_closing) - front->last->soonest, 0) + TOUR_TOLERANCE;
    }
    return room;
}

/// How many prospects fit in the room, if each takes its `gap`.
static int count_fitting(Vista *vista, Trait gap, double room)
{
    const double *gaps = ranked(vista, gap);
    int count = 0;
    for (; count < vista->prospects.count && gaps[count] <= room; count++)
        room -= gaps[count];
    return count;
}

static int by_worth_per_second(const void *first, const void *second)
{
    const Prospect *a = first, *b = second;
    double lead = a->worth / greatest(entry_gap(a), TOUR_TOLERANCE) -
                  b->worth / greatest(entry_gap(b), TOUR_TOLERANCE);
    return (lead < 0) - (lead > 0);
}

/// The most benefit that fits in the room, if part of a prospect may be taken: Dantzig's bound.
static double pack_benefit(Vista *vista, double room)
{
    qsort(vista->prospects.items, (size_t)vista->prospects.count, sizeof(Prospect),
          by_worth_per_second);
    double benefit = 0;
    ARRAY_EACH (const Prospect, prospect, &vista->prospects) {
        if (entry_gap(prospect) > room)
            return benefit + prospect->worth * room / entry_gap(prospect);
        benefit += prospect->worth;
        room -= entry_gap(prospect);
    }
    return benefit;
}

/// Notes when each front is free, soonest first; with `homing`, as if its way home came first.
static void find_levels(Vista *vista, bool homing)
{
    vista->levels.count = 0;
    ARRAY_EACH (const Front, front, &vista->fronts)
        ARRAY_PUSH(&vista->levels,
                   front->clock + (homing ? front->homeward.least[MEASURE_STEP] : 0));
    gsl_sort(vista->levels.items, 1, (size_t)vista->levels.count);
}

/// The soonest that the fronts could have flown so many seconds between them.
static double time_to_fly(const DoubleArray *levels, double seconds)
{
    int flying = 1;
    double total = seconds + levels->items[0];
    while (flying < levels->count && total > flying * levels->items[flying])
        total += levels->items[flying++];
    return total / flying;
}

static int by_fading(const void *first, const void *second)
{
    const Prospect *a = first, *b = second;
    double lead = a->worth * a->target->decay - b->worth * b->target->decay;
    return (lead < 0) - (lead > 0);
}

static double worth_at(const Prospect *prospect, double time)
{
    return time > prospect->time ? target_benefit(prospect->target, time) : prospect->worth;
}

/// The most benefit, given that the prospects must queue: the k-th visit from now has a soonest
/// time. Matching them to those turns is an assignment problem, which any prices on the turns
/// bound. These are the prices at which each would just keep its turn, the fastest fading first.
static double queue_benefit(Vista *vista)
{
    int count = vista->prospects.count;
    const Prospect *prospects = vista->prospects.items;
    qsort(vista->prospects.items, (size_t)count, sizeof(Prospect), by_fading);
    find_levels(vista, false);
    ARRAY_RESERVE(&vista->numbers, 2 * count);
    double *turns = ranked(vista, entry_step);
    double seconds = 0;
    for (int k = 0; k < count; k++) {
        seconds += turns[k];
        turns[k] = time_to_fly(&vista->levels, seconds);
    }

    double *prices = turns + count;
    double benefit = prices[count - 1] = 0;
    for (int k = count - 1; k > 0; k--) {
        prices[k - 1] =
            prices[k] + worth_at(&prospects[k], turns[k - 1]) - worth_at(&prospects[k], turns[k]);
        benefit += prices[k - 1];
    }
    for (int i = 0; i < count; i++) {
        double surplus = 0;
        for (int k = 0; k < count; k++)
            surplus = greatest(surplus, worth_at(&prospects[i], turns[k]) - prices[k]);
        benefit += surplus;
    }
    return benefit;
}

/// The least further cost with `needed` more visits: of their entries, or of the worst of them.
static double least_cost(Vista *vista, int needed)
{
    double direct = 0;
    double homeward = 0;
    ARRAY_EACH (const Front, front, &vista->fronts) {
        direct += front->direct.least[MEASURE_COST];
        homeward += front->homeward.least[MEASURE_COST];
    }
    if (needed == 0)
        return direct;
    double by_entries = homeward + least_sum(vista, entry_cost, needed);
    return greatest(by_entries, direct + ranked(vista, extra_cost)[needed - 1]);
}

/// The soonest that all could be home with `needed` more visits.
static double least_makespan(Vista *vista, int needed)
{
    double makespan = vista->past.makespan;
    ARRAY_EACH (const Front, front, &vista->fronts)
        makespan = greatest(makespan, greatest(front->clock + front->direct.least[MEASURE_STEP],
                                               front->last[1].window.low));
    if (needed == 0)
        return makespan;
    find_levels(vista, true);
    double shared = time_to_fly(&vista->levels, least_sum(vista, entry_step, needed));
    return greatest(makespan, greatest(shared, ranked(vista, finish_time)[needed - 1]));
}

Merit ceiling_of(Vista *vista, int visited)
{
    const FleetModel *model = vista->spans->model;
    Objective objective = model->scenario->objective;
    Merit ceiling = vista->past;
    int needed = 0;
    if (vista->prospects.count > 0) {
        double room = find_room(vista);
        int fitting = count_fitting(vista, entry_gap, room);
        needed = (int)clamp(visited - ceiling.visited, 0, fitting);
        ceiling.visited += fitting;
        ceiling.required += count_fitting(vista, required_gap, room);
        if (objective == OBJECTIVE_BENEFIT)
            ceiling.benefit +=
                least(pack_benefit(vista, room), model->decays ? queue_benefit(vista) : INFINITY);
    }

    double cost = vista->spent + least_cost(vista, needed);
    *(objective == OBJECTIVE_DISTANCE ? &ceiling.distance : &ceiling.flight) = cost;
    if (objective == OBJECTIVE_MAKESPAN)
        ceiling.makespan = least_makespan(vista, needed);
    return ceiling;
}
