#include "coordinator/assign/bid.h"

// The legs that a bid works out: to the visit, from it, and the next, which starts on a new yaw.
// The change of yaw has all but died out by then.
#define CHANGED_LEGS 3

// The positions that are worked out in full. In a longer route the others lie far out of the way.
#define SHORTLIST_SIZE 8

// The visits through which a delay is followed one by one. The rest are judged by their slope.
#define DELAYED_VISITS 12

typedef struct Opening {
    int position;  // of the stop after it
    double excess; // m that the visit adds to a straight line
} Opening;

/// The openings of least excess, in order.
typedef struct Shortlist {
    Opening items[SHORTLIST_SIZE];
    int count;
} Shortlist;

static void shortlist_add(Shortlist *list, Opening opening)
{
    if (list->count < SHORTLIST_SIZE)
        list->count++;
    else if (opening.excess >= ARRAY_LAST(list).excess)
        return;
    int slot = list->count - 1;
    for (; slot > 0 && list->items[slot - 1].excess > opening.excess; slot--)
        list->items[slot] = list->items[slot - 1];
    list->items[slot] = opening;
}

static double stop_distance(const Stop *a, const Stop *b)
{
    return b->place ? vec3_distance(a->place->pose.position, b->place->pose.position) : 0;
}

/// Lists the positions, from `first` on, where a visit would fit if the vehicle flew straight lines
/// with the wind always behind it.
static Shortlist find_openings(const Route *route, const Stop *visit, int first, Pace pace)
{
    const Envelope *envelope = route->chart->envelope;
    double per_metre = 1 / (pace_airspeed(envelope, pace) + vec3_length(envelope->wind));
    const Stop *stops = route->stops.items;

    Shortlist list = {0};
    double out = stop_distance(visit, &stops[first - 1]);
    for (int position = first; position < route->stops.count; position++) {
        const Stop *before = &stops[position - 1];
        const Stop *after = &stops[position];
        double in = out;
        out = stop_distance(visit, after);
        double time = greatest(visit->opens, before->ready[pace] + in * per_metre);
        if (time <= visit->closes + ROUTE_TOLERANCE &&
            time + out * per_metre <= after->latest[pace] + ROUTE_TOLERANCE)
            shortlist_add(&list, (Opening){position, in + out - stop_distance(before, after)});
    }
    return list;
}

/// The stretch of a route that a new visit changes.
typedef struct Splice {
    const Stop *before;       // the last stop that stays as it is
    Stop stops[CHANGED_LEGS]; // the visit, and copies of the stops that follow, with their new legs
    int count;
} Splice;

/// Works out the changed legs. Returns false if one has no way, or makes a stop late at the pace.
static bool splice_fit(Splice *splice, const Route *route, Pace pace)
{
    double slack = pace_slack(route->chart->envelope, pace);
    const Stop *previous = splice->before;
    double clock = previous->ready[pace];
    for (int i = 0; i < splice->count; i++) {
        Stop *stop = &splice->stops[i];
        stop->leg = route_leg(route, previous, stop);
        double arrival = clock + stop->leg.budgets[pace];

        // The last stop answers for the rest of the route; one before it only for itself.
        double due = stop->closes - slack;
        double latest = i == 0 ? due : stop->latest[pace];
        if (i + 1 < splice->count)
            latest = greatest(latest, due);
        if (isinf(arrival) || arrival > latest + ROUTE_TOLERANCE)
            return false;
        clock = greatest(stop->opens, least(arrival, due));
        previous = stop;
    }
    return true;
}

/// The benefit that the stops from `position` on lose when the visit before them is at `time`.
static double splice_loss(const Splice *splice, const Route *route, int position, double time)
{
    double loss = 0;
    for (int i = position; i < route->stops.count - 1; i++) {
        int offset = i - position + 1;
        const Stop *stop = offset < splice->count ? &splice->stops[offset] : &route->stops.items[i];
        time = stop_expected_time(stop, time);
        if (time <= stop->time)
            break;
        if (offset > DELAYED_VISITS)
            return loss + stop->fading * (time - stop->time);
        double decay = route->chart->targets->items[stop->target].decay;
        loss += stop->benefit * (1 - exp(-decay * (time - stop->time)));
    }
    return loss;
}

/// The bid for one position, which has a position of 0 if the visit does not fit there.
static Bid bid_at(const Route *route, const Stop *visit, int position, Pace pace)
{
    const Stop *stops = route->stops.items;
    Splice splice = {.before = &stops[position - 1], .stops = {*visit}, .count = 1};
    for (int i = position; i < route->stops.count && splice.count < CHANGED_LEGS; i++)
        splice.stops[splice.count++] = stops[i];
    if (!splice_fit(&splice, route, pace))
        return (Bid){0};

    // The visit comes at cruise, unless its own deadline or a later one asks for more.
    Stop *added = &splice.stops[0];
    const Stop *next = &splice.stops[1];
    added->latest[PACE_FULL] =
        least(added->closes, next->latest[PACE_FULL] - next->leg.budgets[PACE_FULL]);
    Bid bid = {.position = position, .time = stop_expected_time(added, splice.before->time)};
    bid.benefit = target_benefit(&route->chart->targets->items[visit->target], bid.time);
    bid.gain = bid.benefit - splice_loss(&splice, route, position, bid.time);
    bid.cost = added->leg.cruising;
    for (int i = 1; i < splice.count; i++)
        bid.cost += splice.stops[i].leg.cruising - stops[position + i - 1].leg.cruising;
    return bid;
}

Bid bid_make(const Route *route, int target, Bidding bidding, Pace pace)
{
    Bid best = {0};
    Stop visit = route_stop(route, target);
    if (!route_is_flyable(route) || visit.place->obstruction ||
        isinf(place_detour(visit.place, &route->chart->start)))
        return best;

    bool required = route->chart->targets->items[target].required;
    Shortlist list =
        find_openings(route, &visit, bidding.appends ? route->stops.count - 1 : 1, pace);
    for (int i = 0; i < list.count; i++) {
        Bid bid = bid_at(route, &visit, list.items[i].position, pace);
        if (bid.position && (required || bid.gain >= 0) &&
            (!best.position || bidding.prefers(&bid, &best)))
            best = bid;
    }
    return best;
}
