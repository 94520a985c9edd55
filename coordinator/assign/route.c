#include "coordinator/assign/route.h"

#include <string.h>

Stop route_stop(const Route *route, int target)
{
    const Target *task = &route->chart->targets->items[target];
    return (Stop){
        .target = target,
        .place = &route->chart->sites[target],
        .opens = task->opens,
        .closes = task->closes,
    };
}

Leg route_leg(const Route *route, const Stop *from, const Stop *to)
{
    if (!to->place)
        return (Leg){.yaw = from->leg.yaw};
    const Chart *chart = route->chart;
    Pose departure = {.position = from->place->pose.position, .yaw = from->leg.yaw};
    double entry_speed = from->place == &chart->start ? chart->vehicle->start.speed : NAN;
    return leg_estimate(chart->envelope, departure, to->place->pose,
                        place_detour(from->place, to->place), entry_speed);
}

double stop_expected_time(const Stop *stop, double departure)
{
    return greatest(stop->opens, least(departure + stop->leg.cruising, stop->latest[PACE_FULL]));
}

/// Sets every stop's soonest departure and latest arrival at one pace, and returns the shortfall.
static double time_at_pace(Route *route, Pace pace)
{
    Stop *stops = route->stops.items;
    double slack = pace_slack(route->chart->envelope, pace);

    // Forwards, as soon as may be.
    double shortfall = 0;
    for (int i = 1; i < route->stops.count; i++) {
        double arrival = stops[i - 1].ready[pace] + stops[i].leg.budgets[pace];
        if (isinf(arrival))
            return INFINITY;
        double in_time = least(arrival, stops[i].closes - slack);
        shortfall += arrival - in_time;
        stops[i].ready[pace] = greatest(stops[i].opens, in_time);
    }

    // Backwards, as late as may be. A stop that is already late may stay so.
    double departure = INFINITY;
    for (int i = route->stops.count - 1; i > 0; i--) {
        double budget = stops[i].leg.budgets[pace];
        double latest = least(stops[i].closes - slack, greatest(stops[i].opens, departure));
        stops[i].latest[pace] = greatest(latest, stops[i - 1].ready[pace] + budget);
        departure = latest - budget;
    }
    return shortfall;
}

/// Sets the expected times, what they earn, and how fast that fades with a delay.
static void value_visits(Route *route)
{
    Stop *stops = route->stops.items;
    for (int i = 1; i < route->stops.count; i++)
        stops[i].time = stop_expected_time(&stops[i], stops[i - 1].time);

    route->benefit = 0;
    for (int i = route->stops.count - 2; i > 0; i--) {
        const Target *target = &route->chart->targets->items[stops[i].target];
        const Stop *next = &stops[i + 1];
        stops[i].benefit = target_benefit(target, stops[i].time);
        stops[i].fading =
            target->decay * stops[i].benefit + (next->time > next->opens ? next->fading : 0);
        route->benefit += stops[i].benefit;
    }
}

/// Works out the legs from the stop at `first` on, since each yaw follows from the one before, and
/// then all the times.
static void retime(Route *route, int first)
{
    Stop *stops = route->stops.items;
    for (int i = first; i < route->stops.count; i++)
        stops[i].leg = route_leg(route, &stops[i - 1], &stops[i]);
    for (Pace pace = 0; pace < PACE_COUNT; pace++)
        route->shortfalls[pace] = time_at_pace(route, pace);
    value_visits(route);
}

Route route_create(Chart *chart)
{
    const Vehicle *vehicle = chart->vehicle;
    Stop start = {
        .target = -1,
        .place = &chart->start,
        .leg.yaw = vehicle->start.pose.yaw,
        .time = vehicle->start.time,
    };
    for (Pace pace = 0; pace < PACE_COUNT; pace++)
        start.ready[pace] = start.time;
    Stop end = {
        .target = -1,
        .place = vehicle->end.present ? &chart->end : NULL,
        .closes = vehicle_deadline(vehicle),
    };

    // With nothing to assign, the detour is not worth its search.
    if (end.place && chart->targets->count > 0)
        chart_measure(chart, start.place, end.place);

    Route route = {.chart = chart};
    ARRAY_PUSH(&route.stops, start);
    ARRAY_PUSH(&route.stops, end);
    retime(&route, 1);
    return route;
}

Route route_copy(const Route *route)
{
    Route copy = *route;
    copy.stops.items = memory_copy(route->stops.items, route->stops.count, sizeof(Stop));
    copy.stops.capacity = route->stops.count;
    return copy;
}

void route_free(Route *route)
{
    ARRAY_FREE(&route->stops);
}

bool route_is_flyable(const Route *route)
{
    return route->shortfalls[PACE_FULL] <= ROUTE_TOLERANCE;
}

bool route_measure(const Route *route, int target, int position)
{
    Chart *chart = route->chart;
    Place *before = route->stops.items[position - 1].place;
    Place *site = &chart->sites[target];
    Place *after = route->stops.items[position].place;

    // A site that is walled in is ruled out from the start, not from each stop in turn.
    bool longer = chart_measure(chart, before, site);
    if (isinf(place_detour(before, site))) {
        chart_measure(chart, &chart->start, site);
        return longer;
    }
    return (after && chart_measure(chart, site, after)) || longer;
}

/// Whether a changed route fits at a pace.
static bool fits(const Route *changed, const Route *original, Pace pace)
{
    for (; pace < PACE_COUNT; pace++)
        if (changed->shortfalls[pace] > original->shortfalls[pace] + ROUTE_TOLERANCE)
            return false;
    return route_is_flyable(changed);
}

bool route_insert(Route *route, int target, int position, Pace pace)
{
    route_measure(route, target, position);

    Route changed = route_copy(route);
    ARRAY_PUSH(&changed.stops, (Stop){0});
    Stop *gap = &changed.stops.items[position];
    memmove(gap + 1, gap, (size_t)(route->stops.count - position) * sizeof *gap);
    *gap = route_stop(route, target);
    retime(&changed, position);

    if (!fits(&changed, route, pace)) {
        route_free(&changed);
        return false;
    }
    route_free(route);
    *route = changed;
    return true;
}
