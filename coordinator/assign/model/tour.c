#include "coordinator/assign/model/tour.h"

#include "coordinator/assign/model/link.h"

#include <string.h>

// The deadline of a tour that has none, in seconds. Being finite, it lets the latest arrivals tell
// which pass leaves the shortest way home.
#define HORIZON 1e8

// The seconds of flight that a perfect view is worth, over one of no quality.
#define QUALITY_SECONDS 3.0

// Where flight times are only estimates, a visit that others wait for is allowed this share of the
// time so far, and these seconds, beyond its expected time.
#define ALLOWANCE_SHARE 0.03
#define ALLOWANCE_SECONDS 3.0

// The work of retiming a stop, and each hop that leads to it.
#define WORK_STOP 30
#define WORK_HOP 2

Stop tour_stop(Site *site, Interval window)
{
    return (Stop){.target = site->target ? site->index : -1,
                  .forced = -1,
                  .site = site,
                  .window = window,
                  .due = INFINITY};
}

Tour tour_create(FleetModel *model, int vehicle)
{
    const Flier *flier = &model->fliers.items[vehicle];
    const End *end = &flier->vehicle->end;
    Interval home = {end->present && !isnan(end->at) ? end->at : 0,
                     least(vehicle_deadline(flier->vehicle), HORIZON)};
    Tour tour = {.model = model, .flier = flier};
    ARRAY_PUSH(&tour.stops,
               tour_stop(flier->start, (Interval){flier->vehicle->start.time, HORIZON}));
    ARRAY_PUSH(&tour.stops, tour_stop(flier->end, home));

    // With nothing to assign, the detour is not worth its search.
    if (model->scenario->targets.count > 0)
        link_measure(flier->chart, flier->start, 0, flier->end, 0);
    tour_retime(&tour);
    return tour;
}

void tour_assign(Tour *tour, const Tour *source)
{
    Tour copy = *source;
    copy.stops = tour->stops;
    copy.labels = tour->labels;
    ARRAY_ASSIGN(&copy.stops, &source->stops);
    ARRAY_ASSIGN(&copy.labels, &source->labels);
    *tour = copy;
}

void tour_free(Tour *tour)
{
    ARRAY_FREE(&tour->stops);
    ARRAY_FREE(&tour->labels);
}

double tour_deadline(const Tour *tour, const Stop *stop)
{
    double slack = stop->site->optional ? tour->flier->slack : 0;
    return least(stop->window.high, stop->due) - slack + stop->grace;
}

double tour_allowance(const Tour *tour, double time)
{
    const World *world = &tour->model->scenario->world;
    if (tour->flier->slack == 0 && world->obstacles.count == 0 && world->traffic.count == 0)
        return 0;
    return ALLOWANCE_SECONDS + ALLOWANCE_SHARE * (time - tour->flier->vehicle->start.time);
}

static bool allows(const Stop *stop, int pass)
{
    return stop->forced < 0 || stop->forced == pass;
}

/// Finds each stop's link, and makes room for its labels.
static void lay_out(Tour *tour)
{
    Stop *stops = tour->stops.items;
    int labels = 1;
    int hops = 0;
    for (int i = 1; i < tour->stops.count; i++) {
        if (!stops[i].link)
            stops[i].link = link_between(tour->flier->chart, stops[i - 1].site, stops[i].site);
        stops[i].labels = labels;
        labels += stops[i].site->passes.count;
        hops += stops[i - 1].site->passes.count * stops[i].site->passes.count;
    }
    ARRAY_RESERVE(&tour->labels, labels);
    tour->labels.count = labels;
    tour->model->budget.work += WORK_STOP * tour->stops.count + WORK_HOP * hops;
}

/// Sets the soonest times. Returns false at the first stop that no pass reaches in time.
static bool time_forwards(Tour *tour)
{
    Stop *stops = tour->stops.items;
    tour->labels.items[0].soonest = stops[0].soonest = stops[0].time = stops[0].window.low;
    for (Stop *stop = stops + 1; stop < stops + tour->stops.count; stop++) {
        const Label *before = &tour->labels.items[stop[-1].labels];
        Label *labels = &tour->labels.items[stop->labels];
        int rows = stop[-1].site->passes.count;
        int columns = stop->site->passes.count;
        double deadline = tour_deadline(tour, stop) + TOUR_TOLERANCE;
        double soonest = INFINITY;
        for (int pass = 0; pass < columns; pass++) {
            double arrival = INFINITY;
            for (int row = 0; row < rows; row++)
                arrival = least(arrival,
                                before[row].soonest + stop->link->hops[row * columns + pass].gap);
            bool keeps = arrival <= deadline && allows(stop, pass);
            labels[pass].soonest = keeps ? greatest(arrival, stop->window.low) : INFINITY;
            soonest = least(soonest, labels[pass].soonest);
        }
        stop->soonest = soonest;
        if (isinf(soonest))
            return false;
    }
    return true;
}

/// Sets the latest arrivals, and what each link takes of the time to spare.
static void time_backwards(Tour *tour)
{
    Stop *end = &ARRAY_LAST(&tour->stops);
    ARRAY_LAST(&tour->labels).latest = end->latest = tour_deadline(tour, end);
    for (Stop *next = end; next > tour->stops.items; next--) {
        Stop *stop = next - 1;
        const Label *after = &tour->labels.items[next->labels];
        Label *labels = &tour->labels.items[stop->labels];
        int rows = stop->site->passes.count;
        int columns = next->site->passes.count;
        double deadline = tour_deadline(tour, stop);
        double latest = -INFINITY;
        double spare = -INFINITY;
        for (int pass = 0; pass < rows; pass++) {
            const Hop *hops = &next->link->hops[(ptrdiff_t)pass * columns];
            double last = -INFINITY;
            for (int column = 0; column < columns; column++)
                last = greatest(last, after[column].latest - hops[column].gap);
            bool keeps = last >= stop->window.low - TOUR_TOLERANCE && allows(stop, pass);
            labels[pass].latest = keeps ? least(last, deadline) : -INFINITY;
            latest = greatest(latest, labels[pass].latest);
            spare = greatest(spare, last - labels[pass].soonest);
        }
        stop->latest = latest;
        next->base = next->latest - stop->soonest - spare;
    }
}

/// Of the passes that keep the tour flyable, the one with the shortest way in and onward.
static int choose_pass(const Tour *tour, const Stop *stop, const Hop *hops)
{
    const Label *labels = &tour->labels.items[stop->labels];
    int best = 0;
    double lowest = INFINITY;
    for (int pass = 0; pass < stop->site->passes.count; pass++) {
        double lateness = stop[-1].time + hops[pass].gap - labels[pass].latest;
        double price = hops[pass].cruising + stop->latest - labels[pass].latest -
                       QUALITY_SECONDS * stop->site->passes.items[pass].quality;
        if (lateness > TOUR_TOLERANCE)
            price = HORIZON * (1 + lateness);
        if (price < lowest) {
            lowest = price;
            best = pass;
        }
    }
    return best;
}

/// Chooses the passes and sets the expected times. Returns false if a `leg` would have to wait.
static bool follow(Tour *tour)
{
    tour->length = tour->flight = 0;
    for (Stop *stop = tour->stops.items + 1; stop <= &ARRAY_LAST(&tour->stops); stop++) {
        int columns = stop->site->passes.count;
        const Hop *hops = &stop->link->hops[(ptrdiff_t)stop[-1].pass * columns];
        stop->pass = columns > 1 ? choose_pass(tour, stop, hops) : 0;

        const Hop *hop = &hops[stop->pass];
        double latest = tour->labels.items[stop->labels + stop->pass].latest;
        double arrival =
            greatest(stop[-1].time + hop->gap, least(stop[-1].time + hop->cruising, latest));
        stop->time = greatest(arrival, stop->window.low);
        tour->length += hop->length;
        tour->flight += hop->cruising;
        if (stop->time > arrival + TOUR_TOLERANCE && stop->target >= 0 &&
            stop->site->target->leg > 0) {
            stop->soonest = INFINITY;
            return false;
        }
    }
    return true;
}

/// Sets what the visits earn, and how fast that fades with a delay.
static void value_visits(Tour *tour)
{
    tour->benefit = 0;
    for (Stop *stop = &ARRAY_LAST(&tour->stops) - 1; stop > tour->stops.items; stop--) {
        const Target *target = stop->site->target;
        double benefit = target->decay > 0 ? target_benefit(target, stop->time) : target->value;
        if (target->partners > 0)
            benefit /= 1 + target->partners;
        stop->fading =
            target->decay * benefit + (stop[1].time > stop[1].window.low ? stop[1].fading : 0);
        tour->benefit += benefit;
    }
}

bool tour_retime(Tour *tour)
{
    tour->stamp = ++tour->model->stamps;
    lay_out(tour);
    tour->flyable = time_forwards(tour);
    if (tour->flyable) {
        time_backwards(tour);
        tour->flyable = follow(tour);
    }
    if (tour->flyable)
        value_visits(tour);
    return tour->flyable;
}

void tour_insert(Tour *tour, int position, Stop stop)
{
    ARRAY_RESERVE(&tour->stops, tour->stops.count + 1);
    Stop *gap = &tour->stops.items[position];
    memmove(gap + 1, gap, (size_t)(tour->stops.count++ - position) * sizeof *gap);
    *gap = stop;
    gap[0].link = gap[1].link = NULL;
    tour->stamp = 0;
}

void tour_erase(Tour *tour, int position)
{
    Stop *gap = &tour->stops.items[position];
    memmove(gap, gap + 1, (size_t)(--tour->stops.count - position) * sizeof *gap);
    gap->link = NULL;
    tour->stamp = 0;
}

int tour_find(const Tour *tour, int target)
{
    for (int position = 1; position < tour->stops.count - 1; position++)
        if (tour->stops.items[position].target == target)
            return position;
    return 0;
}

bool tour_measure(Tour *tour)
{
    const Flier *flier = tour->flier;
    bool longer = false;
    for (Stop *stop = tour->stops.items + 1; stop <= &ARRAY_LAST(&tour->stops); stop++) {
        if (stop->link->measured ||
            !link_measure(flier->chart, stop[-1].site, stop[-1].pass, stop->site, stop->pass))
            continue;
        longer = true;

        // A site that is walled in is ruled out from the start, not from each stop in turn.
        if (isinf(stop->link->detour) && stop->target >= 0) {
            link_measure(flier->chart, flier->start, 0, stop->site, stop->pass);
            if (isinf(link_between(flier->chart, flier->start, stop->site)->detour))
                flier->ranks[stop->target] = RANK_WALLED;
            break;
        }
    }
    if (longer)
        tour_retime(tour);
    return longer;
}
