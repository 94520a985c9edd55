#include "coordinator/assign/search/crossing.h"

#include "coordinator/assign/model/link.h"

// The work of judging one pair of cuts.
#define WORK_CUTS 4

/// The first position from which on another vehicle could take over all of a tour's visits.
static int first_movable(const Tour *tour, const Flier *taker)
{
    int position = tour->stops.count - 1;
    for (; position > 1; position--) {
        const Stop *stop = &tour->stops.items[position - 1];
        if (stop->site->target->partners > 0 || taker->ranks[stop->target] < 0)
            break;
    }
    return position;
}

/// Finds the positions at which the ends begin. Returns false if there are none.
static bool find_cuts(const Tour *a, const Tour *b, int *cut_a, int *cut_b)
{
    Chart *chart = a->flier->chart;
    int first_b = first_movable(b, a->flier);
    double least_added = INFINITY;
    for (int i = first_movable(a, b->flier); i < a->stops.count - 1; i++) {
        const Stop *x = &a->stops.items[i];
        const float *onward = link_bounds(chart, x[-1].site);
        const float *inward = link_bounds(chart, x->site) + chart->sites.count;
        for (int j = i == 1 && first_b == 1 ? 2 : first_b; j < b->stops.count - 1; j++) {
            const Stop *y = &b->stops.items[j];
            double over = onward[y->site->index];
            double back = inward[y[-1].site->index];
            double added = over + back - x->base - y->base;
            if (added < least_added && x[-1].soonest + over <= y->latest &&
                y[-1].soonest + back <= x->latest) {
                least_added = added;
                *cut_a = i;
                *cut_b = j;
            }
        }
    }
    a->model->budget.work += WORK_CUTS * a->stops.count * b->stops.count;
    return isfinite(least_added);
}

/// Moves `count` stops from a position of one tour to the end of another.
static void move_stops(Schedule *schedule, Tour *from, int position, int count, int vehicle)
{
    Tour *to = &schedule->tours.items[vehicle];
    for (int i = 0; i < count; i++) {
        Stop stop = from->stops.items[position];
        tour_erase(from, position);
        tour_insert(to, to->stops.count - 1, stop);
        schedule_own(schedule, stop.target, vehicle);
    }
}

void crossing_apply(Schedule *schedule, int first, int second)
{
    Tour *a = &schedule->tours.items[first];
    Tour *b = &schedule->tours.items[second];
    int cut_a = 0;
    int cut_b = 0;
    if (a->flier->chart != b->flier->chart || !a->flyable || !b->flyable ||
        !find_cuts(a, b, &cut_a, &cut_b))
        return;
    int count_b = b->stops.count - 1 - cut_b;
    move_stops(schedule, a, cut_a, a->stops.count - 1 - cut_a, second);
    move_stops(schedule, b, cut_b, count_b, first);
    schedule_remove(schedule, NULL, 0);
}
