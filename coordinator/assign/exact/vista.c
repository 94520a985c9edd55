#include "coordinator/assign/exact/vista.h"

#include "coordinator/assign/model/bid.h"

#include <string.h>

// The work of a span, and of a hop along a tour.
#define WORK_SPAN 8
#define WORK_HOP 5

/// Moves the least times and costs on to each pass of a stop from each pass of the one before, and
/// returns the least of all.
static Span advance(const Spans *spans, const Tour *tour, const Stop *stop, Span *totals)
{
    int rows = stop[-1].site->passes.count;
    int columns = stop->site->passes.count;
    Span before[MOST_PASSES];
    memcpy(before, totals, (size_t)rows * sizeof *before);
    tour->model->budget.work += WORK_HOP * rows * columns;

    Span best = span_none();
    for (int pass = 0; pass < columns; pass++) {
        Span total = span_none();
        bool reached = isfinite(tour->labels.items[stop->labels + pass].soonest);
        for (int row = 0; reached && row < rows; row++) {
            Span span = spans_of_hop(spans, &stop->link->hops[row * columns + pass]);
            span.least[MEASURE_STEP] += before[row].least[MEASURE_STEP];
            span.least[MEASURE_COST] += before[row].least[MEASURE_COST];
            total = span_least(total, span);
        }
        total.least[MEASURE_STEP] = greatest(total.least[MEASURE_STEP], stop->window.low);
        totals[pass] = total;
        best = span_least(best, total);
    }
    return best;
}

/// Counts a tour that may grow. Its passes may yet change, so each visit is taken at its best.
static bool open_front(Vista *vista, const Tour *tour)
{
    const Stop *end = &ARRAY_LAST(&tour->stops);
    Span best = {.least[MEASURE_STEP] = tour->stops.items[0].window.low};
    Span totals[MOST_PASSES];
    totals[0] = best;
    for (const Stop *stop = tour->stops.items + 1; stop < end; stop++) {
        if (isinf(stop->soonest))
            return false;
        best = advance(vista->spans, tour, stop, totals);
        const Target *target = stop->site->target;
        vista->past.benefit +=
            target_benefit(target, best.least[MEASURE_STEP]) / (1 + target->partners);
    }
    vista->spent += best.least[MEASURE_COST];

    Span direct = spans_between(vista->spans, tour->flier->chart, end[-1].site, end->site);
    ARRAY_PUSH(&vista->fronts, (Front){tour, end - 1, best.least[MEASURE_STEP], direct, direct});
    return end[-1].soonest + direct.least[MEASURE_GAP] <= tour_deadline(tour, end) + TOUR_TOLERANCE;
}

bool vista_review(Vista *vista, const Schedule *schedule, int first_open)
{
    vista->past = (Merit){.required = schedule->required, .visited = schedule->visited};
    vista->spent = 0;
    vista->fronts.count = 0;
    for (int vehicle = 0; vehicle < schedule->tours.count; vehicle++) {
        // A vehicle that is late even directly takes no part.
        const Tour *tour = &schedule->tours.items[vehicle];
        if (!tour->flyable && tour->stops.count == 2)
            continue;
        if (vehicle < first_open) {
            vista->past.benefit += tour->benefit;
            vista->past.makespan = greatest(vista->past.makespan, ARRAY_LAST(&tour->stops).time);
            vista->spent += vista->spans->by_length ? tour->length : tour->flight;
        } else if (!open_front(vista, tour)) {
            return false;
        }
    }
    return true;
}

double vista_time(const Vista *vista, const Front *front, int target)
{
    const Tour *tour = front->tour;
    const Chart *chart = tour->flier->chart;
    const Site *site = &chart->sites.items[target];
    if (tour->flier->ranks[target] < 0 || site->passes.count == 0 ||
        !bid_keeps_order(tour, target, tour->stops.count - 1))
        return INFINITY;

    const Stop *end = front->last + 1;
    Span in = spans_between(vista->spans, chart, front->last->site, site);
    Span out = spans_between(vista->spans, chart, site, end->site);
    double soonest = greatest(front->last->soonest + in.least[MEASURE_GAP], site->target->opens);
    if (soonest > site->target->closes + TOUR_TOLERANCE ||
        soonest + out.least[MEASURE_GAP] > tour_deadline(tour, end) + TOUR_TOLERANCE)
        return INFINITY;
    return greatest(front->clock + in.least[MEASURE_STEP], site->target->opens);
}

static void find_nearest(Vista *vista, const Schedule *schedule, const Chart *chart)
{
    const int *owners = schedule->owners.items;
    const Site *sites = chart->sites.items;
    int count = schedule->owners.count;
    ARRAY_RESERVE(&vista->nearest, count);
    for (int to = 0; to < count; to++) {
        Span nearest = span_none();
        for (int from = 0; owners[to] < 0 && sites[to].passes.count > 0 && from < count; from++)
            if (from != to && owners[from] < 0 && sites[from].passes.count > 0)
                nearest = span_least(nearest,
                                     spans_between(vista->spans, chart, &sites[from], &sites[to]));
        vista->nearest.items[to] = nearest;
    }
    schedule->model->budget.work += WORK_SPAN * square(count - schedule->visited);
}

/// Improves a prospect with what one front would make of it.
static void offer(const Vista *vista, Front *front, int target, Prospect *prospect)
{
    double time = vista_time(vista, front, target);
    if (isinf(time))
        return;
    const Chart *chart = front->tour->flier->chart;
    const Site *site = &chart->sites.items[target];
    Span in = spans_between(vista->spans, chart, front->last->site, site);
    Span out = spans_between(vista->spans, chart, site, front->last[1].site);
    front->homeward = span_least(front->homeward, out);

    prospect->entry = span_least(prospect->entry, span_least(in, vista->nearest.items[target]));
    prospect->time = least(prospect->time, time);
    prospect->finish = least(prospect->finish, time + out.least[MEASURE_STEP]);
    prospect->extra = least(prospect->extra, in.least[MEASURE_COST] + out.least[MEASURE_COST] -
                                                 front->direct.least[MEASURE_COST]);
}

void vista_survey(Vista *vista, const Schedule *schedule)
{
    const TargetArray *targets = &schedule->model->scenario->targets;
    vista->prospects.count = 0;
    ARRAY_EACH (const Target, target, targets)
        ARRAY_PUSH(&vista->prospects,
                   (Prospect){target, span_none(), INFINITY, 0, INFINITY, INFINITY});

    // Fronts of one kind in a row share their nearest targets.
    ARRAY_EACH (Front, front, &vista->fronts) {
        const Chart *chart = front->tour->flier->chart;
        if (front == vista->fronts.items || front[-1].tour->flier->chart != chart)
            find_nearest(vista, schedule, chart);
        for (int target = 0; target < targets->count; target++)
            if (schedule->owners.items[target] < 0)
                offer(vista, front, target, &vista->prospects.items[target]);
        schedule->model->budget.work += 4 * WORK_SPAN * targets->count;
    }

    for (int i = targets->count - 1; i >= 0; i--) {
        Prospect *prospect = &vista->prospects.items[i];
        if (isinf(prospect->time))
            ARRAY_REMOVE(&vista->prospects, i);
        else
            prospect->worth = target_benefit(prospect->target, prospect->time);
    }
}

void vista_free(Vista *vista)
{
    ARRAY_FREE(&vista->fronts);
    ARRAY_FREE(&vista->prospects);
    ARRAY_FREE(&vista->nearest);
    ARRAY_FREE(&vista->numbers);
    ARRAY_FREE(&vista->levels);
}
