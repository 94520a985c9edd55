#include "coordinator/assign/bid.h"

// The hops that a bid works out: to the visit, from it, and the next, which starts on a new yaw.
// The change of yaw has all but died out by then.
#define CHANGED_HOPS 3

// The positions that are worked out in full. In a longer tour the others lie far out of the way.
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
    return b->spot ? vec3_distance(a->spot->pose.position, b->spot->pose.position) : 0;
}

/// Lists the positions, from `first` on, where a visit would fit if the vehicle flew straight lines
/// with the wind always behind it.
static Shortlist find_openings(const Tour *tour, const Stop *visit, int first, Tempo tempo)
{
    const Envelope *envelope = tour->chart->envelope;
    double per_metre = 1 / (tempo_airspeed(envelope, tempo) + vec3_length(envelope->wind));
    const Stop *stops = tour->stops.items;

    Shortlist list = {0};
    double out = stop_distance(visit, &stops[first - 1]);
    for (int position = first; position < tour->stops.count; position++) {
        const Stop *before = &stops[position - 1];
        const Stop *after = &stops[position];
        double in = out;
        out = stop_distance(visit, after);
        double time = greatest(visit->opens, before->ready[tempo] + in * per_metre);
        if (time <= visit->closes + TOUR_TOLERANCE &&
            time + out * per_metre <= after->latest[tempo] + TOUR_TOLERANCE)
            shortlist_add(&list, (Opening){position, in + out - stop_distance(before, after)});
    }
    return list;
}

/// The stretch of a tour that a new visit changes.
typedef struct Splice {
    const Stop *before;       // the last stop that stays as it is
    Stop stops[CHANGED_HOPS]; // the visit, and copies of the stops that follow, with their new hops
    int count;
} Splice;

/// Works out the changed hops. Returns false if one has no way, or makes a stop late at the tempo.
static bool splice_fit(Splice *splice, const Tour *tour, Tempo tempo)
{
    double slack = tempo_slack(tour->chart->envelope, tempo);
    const Stop *previous = splice->before;
    double clock = previous->ready[tempo];
    for (int i = 0; i < splice->count; i++) {
        Stop *stop = &splice->stops[i];
        stop->hop = tour_hop(tour, previous, stop);
        double arrival = clock + stop->hop.budgets[tempo];

        // The last stop answers for the rest of the tour; one before it only for itself.
        double due = stop->closes - slack;
        double latest = i == 0 ? due : stop->latest[tempo];
        if (i + 1 < splice->count)
            latest = greatest(latest, due);
        if (isinf(arrival) || arrival > latest + TOUR_TOLERANCE)
            return false;
        clock = greatest(stop->opens, least(arrival, due));
        previous = stop;
    }
    return true;
}

/// The benefit that the stops from `position` on lose when the visit before them is at `time`.
static double splice_loss(const Splice *splice, const Tour *tour, int position, double time)
{
    double loss = 0;
    for (int i = position; i < tour->stops.count - 1; i++) {
        int offset = i - position + 1;
        const Stop *stop = offset < splice->count ? &splice->stops[offset] : &tour->stops.items[i];
        time = stop_expected_time(stop, time);
        if (time <= stop->time)
            break;
        if (offset > DELAYED_VISITS)
            return loss + stop->fading * (time - stop->time);
        double decay = tour->chart->targets->items[stop->target].decay;
        loss += stop->benefit * (1 - exp(-decay * (time - stop->time)));
    }
    return loss;
}

/// The bid for one position, which has a position of 0 if the visit does not fit there.
static Bid bid_at(const Tour *tour, const Stop *visit, int position, Tempo tempo)
{
    const Stop *stops = tour->stops.items;
    Splice splice = {.before = &stops[position - 1], .stops = {*visit}, .count = 1};
    for (int i = position; i < tour->stops.count && splice.count < CHANGED_HOPS; i++)
        splice.stops[splice.count++] = stops[i];
    if (!splice_fit(&splice, tour, tempo))
        return (Bid){0};

    // The visit comes at cruise, unless its own deadline or a later one asks for more.
    Stop *added = &splice.stops[0];
    const Stop *next = &splice.stops[1];
    added->latest[TEMPO_FULL] =
        least(added->closes, next->latest[TEMPO_FULL] - next->hop.budgets[TEMPO_FULL]);
    Bid bid = {.position = position, .time = stop_expected_time(added, splice.before->time)};
    bid.benefit = target_benefit(&tour->chart->targets->items[visit->target], bid.time);
    bid.gain = bid.benefit - splice_loss(&splice, tour, position, bid.time);
    bid.cost = added->hop.cruising;
    for (int i = 1; i < splice.count; i++)
        bid.cost += splice.stops[i].hop.cruising - stops[position + i - 1].hop.cruising;
    return bid;
}

Bid bid_make(const Tour *tour, int target, Bidding bidding, Tempo tempo)
{
    Bid best = {0};
    Stop visit = tour_stop(tour, target);
    if (!tour_is_flyable(tour) || visit.spot->obstruction ||
        isinf(spot_detour(visit.spot, &tour->chart->start)))
        return best;

    bool required = tour->chart->targets->items[target].required;
    Shortlist list =
        find_openings(tour, &visit, bidding.appends ? tour->stops.count - 1 : 1, tempo);
    for (int i = 0; i < list.count; i++) {
        Bid bid = bid_at(tour, &visit, list.items[i].position, tempo);
        if (bid.position && (required || bid.gain >= 0) &&
            (!best.position || bidding.prefers(&bid, &best)))
            best = bid;
    }
    return best;
}
