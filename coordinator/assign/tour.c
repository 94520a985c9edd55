#include "coordinator/assign/tour.h"

#include <string.h>

Stop tour_stop(const Tour *tour, int target)
{
    const Target *task = &tour->chart->targets->items[target];
    return (Stop){
        .target = target,
        .spot = &tour->chart->sites[target],
        .opens = task->opens,
        .closes = task->closes,
    };
}

Hop tour_hop(const Tour *tour, const Stop *from, const Stop *to)
{
    if (!to->spot)
        return (Hop){.yaw = from->hop.yaw};
    const Chart *chart = tour->chart;
    Pose departure = {.position = from->spot->pose.position, .yaw = from->hop.yaw};
    double entry_speed = from->spot == &chart->start ? chart->vehicle->start.speed : NAN;
    return hop_estimate(chart->envelope, departure, to->spot->pose,
                        spot_detour(from->spot, to->spot), entry_speed);
}

double stop_expected_time(const Stop *stop, double departure)
{
    return greatest(stop->opens, least(departure + stop->hop.cruising, stop->latest[TEMPO_FULL]));
}

/// Sets every stop's soonest departure and latest arrival at one tempo, and returns the shortfall.
static double time_at_tempo(Tour *tour, Tempo tempo)
{
    Stop *stops = tour->stops.items;
    double slack = tempo_slack(tour->chart->envelope, tempo);

    // Forwards, as soon as may be.
    double shortfall = 0;
    for (int i = 1; i < tour->stops.count; i++) {
        double arrival = stops[i - 1].ready[tempo] + stops[i].hop.budgets[tempo];
        if (isinf(arrival))
            return INFINITY;
        double in_time = least(arrival, stops[i].closes - slack);
        shortfall += arrival - in_time;
        stops[i].ready[tempo] = greatest(stops[i].opens, in_time);
    }

    // Backwards, as late as may be. A stop that is already late may stay so.
    double departure = INFINITY;
    for (int i = tour->stops.count - 1; i > 0; i--) {
        double budget = stops[i].hop.budgets[tempo];
        double latest = least(stops[i].closes - slack, greatest(stops[i].opens, departure));
        stops[i].latest[tempo] = greatest(latest, stops[i - 1].ready[tempo] + budget);
        departure = latest - budget;
    }
    return shortfall;
}

/// Sets the expected times, what they earn, and how fast that fades with a delay.
static void value_visits(Tour *tour)
{
    Stop *stops = tour->stops.items;
    for (int i = 1; i < tour->stops.count; i++)
        stops[i].time = stop_expected_time(&stops[i], stops[i - 1].time);

    tour->benefit = 0;
    for (int i = tour->stops.count - 2; i > 0; i--) {
        const Target *target = &tour->chart->targets->items[stops[i].target];
        const Stop *next = &stops[i + 1];
        stops[i].benefit = target_benefit(target, stops[i].time);
        stops[i].fading =
            target->decay * stops[i].benefit + (next->time > next->opens ? next->fading : 0);
        tour->benefit += stops[i].benefit;
    }
}

/// Works out the hops from the stop at `first` on, since each yaw follows from the one before, and
/// then all the times.
static void retime(Tour *tour, int first)
{
    Stop *stops = tour->stops.items;
    for (int i = first; i < tour->stops.count; i++)
        stops[i].hop = tour_hop(tour, &stops[i - 1], &stops[i]);
    for (Tempo tempo = 0; tempo < TEMPO_COUNT; tempo++)
        tour->shortfalls[tempo] = time_at_tempo(tour, tempo);
    value_visits(tour);
}

Tour tour_create(Chart *chart)
{
    const Vehicle *vehicle = chart->vehicle;
    Stop start = {
        .target = -1,
        .spot = &chart->start,
        .hop.yaw = vehicle->start.pose.yaw,
        .time = vehicle->start.time,
    };
    for (Tempo tempo = 0; tempo < TEMPO_COUNT; tempo++)
        start.ready[tempo] = start.time;
    Stop end = {
        .target = -1,
        .spot = vehicle->end.present ? &chart->end : NULL,
        .closes = vehicle_deadline(vehicle),
    };

    // With nothing to assign, the detour is not worth its search.
    if (end.spot && chart->targets->count > 0)
        chart_measure(chart, start.spot, end.spot);

    Tour tour = {.chart = chart};
    ARRAY_PUSH(&tour.stops, start);
    ARRAY_PUSH(&tour.stops, end);
    retime(&tour, 1);
    return tour;
}

Tour tour_copy(const Tour *tour)
{
    Tour copy = *tour;
    copy.stops.items = memory_copy(tour->stops.items, tour->stops.count, sizeof(Stop));
    copy.stops.capacity = tour->stops.count;
    return copy;
}

void tour_free(Tour *tour)
{
    ARRAY_FREE(&tour->stops);
}

bool tour_is_flyable(const Tour *tour)
{
    return tour->shortfalls[TEMPO_FULL] <= TOUR_TOLERANCE;
}

bool tour_measure(const Tour *tour, int target, int position)
{
    Chart *chart = tour->chart;
    Spot *before = tour->stops.items[position - 1].spot;
    Spot *site = &chart->sites[target];
    Spot *after = tour->stops.items[position].spot;

    // A site that is walled in is ruled out from the start, not from each stop in turn.
    bool longer = chart_measure(chart, before, site);
    if (isinf(spot_detour(before, site))) {
        chart_measure(chart, &chart->start, site);
        return longer;
    }
    return (after && chart_measure(chart, site, after)) || longer;
}

/// Whether a changed tour fits at a tempo.
static bool fits(const Tour *changed, const Tour *original, Tempo tempo)
{
    for (; tempo < TEMPO_COUNT; tempo++)
        if (changed->shortfalls[tempo] > original->shortfalls[tempo] + TOUR_TOLERANCE)
            return false;
    return tour_is_flyable(changed);
}

bool tour_insert(Tour *tour, int target, int position, Tempo tempo)
{
    tour_measure(tour, target, position);

    Tour changed = tour_copy(tour);
    ARRAY_PUSH(&changed.stops, (Stop){0});
    Stop *gap = &changed.stops.items[position];
    memmove(gap + 1, gap, (size_t)(tour->stops.count - position) * sizeof *gap);
    *gap = tour_stop(tour, target);
    retime(&changed, position);

    if (!fits(&changed, tour, tempo)) {
        tour_free(&changed);
        return false;
    }
    tour_free(tour);
    *tour = changed;
    return true;
}
