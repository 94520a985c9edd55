#include "coordinator/assign/model/bid.h"

#include "coordinator/assign/model/link.h"

// The chance that a position is overlooked, so that the second best is sometimes tried.
#define BLINK_CHANCE 0.01

// The benefit that a second of flight is worth at the least, so that it breaks ties.
#define LEAST_THRIFT 1e-9

// What a second of flight counts for under `makespan`, if it does not make the mission longer.
#define SPARE_SECOND 0.1

// The openings that are gathered before the most promising are worked out in full.
#define MOST_OPENINGS 64

// The work of looking at a tour, at a position, at an opening, and at each of its hops.
#define WORK_TOUR 15
#define WORK_POSITION 3
#define WORK_OPENING 25
#define WORK_HOP 2

/// The bids for one visit, while they are gathered.
typedef struct Tender {
    const Schedule *schedule;
    const Bidding *bidding;
    int target;
    Interval window;             // s
    Bid best;                    // of those worked out in full
    Bid openings[MOST_OPENINGS]; // positions that may do better, at prices that they cannot beat
    int count;
} Tender;

/// A walk along a tour, which stops where the bounds on the gaps leave room for a visit.
typedef struct Walk {
    const Tour *tour;
    const float *to, *from; // s, the visit's bounds
    double opens, deadline; // s
    int position;           // of the stop that the visit would come before
    Fit fit;                // that no pass can beat there
} Walk;

Bid bid_none(void)
{
    return (Bid){.vehicle = -1, .price = INFINITY};
}

static int count_bidders(const Schedule *schedule, const Bidding *bidding)
{
    return bidding->vehicles ? bidding->vehicles->count : schedule->tours.count;
}

static int bidder_at(const Bidding *bidding, int index)
{
    return bidding->vehicles ? bidding->vehicles->items[index] : index;
}

/// Returns false if the vehicle cannot bid at all.
static inline bool walk_begin(Walk *walk, const Schedule *schedule, int vehicle, int target,
                              Interval window)
{
    const Tour *tour = &schedule->tours.items[vehicle];
    Site *site = tour->flyable ? model_site(schedule->model, vehicle, target) : NULL;
    if (!site)
        return false;
    Chart *chart = tour->flier->chart;
    const float *bounds = site->bounds ? site->bounds : link_bounds(chart, site);
    *walk = (Walk){.tour = tour,
                   .to = bounds,
                   .from = bounds + chart->sites.count,
                   .opens = window.low,
                   .deadline = window.high + TOUR_TOLERANCE};
    schedule->model->budget.work += WORK_TOUR + WORK_POSITION * tour->stops.count;

    // The stops that must be reached before the visit opens are passed over by halves.
    for (int span = tour->stops.count - 1; span > 1 && window.low > 0; span -= span / 2) {
        bool too_soon =
            tour->stops.items[walk->position + span / 2].latest < window.low - TOUR_TOLERANCE;
        walk->position += too_soon * (span / 2);
    }
    return true;
}

static inline bool walk_on(Walk *walk)
{
    const Stop *stops = walk->tour->stops.items;
    int count = walk->tour->stops.count;
    for (int i = walk->position + 1; i < count && stops[i - 1].soonest <= walk->deadline; i++) {
        double in = walk->from[stops[i - 1].site->index];
        double out = walk->to[stops[i].site->index];
        double last = least(stops[i].latest + TOUR_TOLERANCE - out, walk->deadline);
        if (greatest(stops[i - 1].soonest + in, walk->opens) <= last) {
            walk->position = i;
            walk->fit = (Fit){in, out};
            return true;
        }
    }
    return false;
}

double bid_least_cost(const Schedule *schedule, int target, const Bidding *bidding)
{
    const Target *aim = &schedule->model->scenario->targets.items[target];
    double cost = INFINITY;
    for (int i = 0; i < count_bidders(schedule, bidding); i++) {
        Walk walk;
        if (!walk_begin(&walk, schedule, bidder_at(bidding, i), target,
                        (Interval){aim->opens, aim->closes}))
            continue;
        while (walk_on(&walk))
            cost = least(cost,
                         walk.fit.in + walk.fit.out - walk.tour->stops.items[walk.position].base);
    }
    return cost;
}

bool bid_keeps_order(const Tour *tour, int target, int position)
{
    const int *ranks = tour->flier->ranks;
    int before = tour->stops.items[position - 1].target;
    int after = tour->stops.items[position].target;
    return !tour->flier->vehicle->routed || ((before < 0 || ranks[before] < ranks[target]) &&
                                             (after < 0 || ranks[target] < ranks[after]));
}

void bid_fits(const Tour *tour, const Stop *visit, int position, Fit *fits)
{
    const Stop *next = &tour->stops.items[position];
    const Stop *previous = next - 1;
    const Hop *ins = link_between(tour->flier->chart, previous->site, visit->site)->hops;
    const Hop *outs = link_between(tour->flier->chart, visit->site, next->site)->hops;
    const Label *before = &tour->labels.items[previous->labels];
    const Label *after = &tour->labels.items[next->labels];
    int rows = previous->site->passes.count;
    int passes = visit->site->passes.count;
    int columns = next->site->passes.count;
    tour->model->budget.work += WORK_OPENING + WORK_HOP * passes * (rows + columns);

    double deadline = tour_deadline(tour, visit);
    for (int pass = 0; pass < passes; pass++) {
        double arrival = INFINITY;
        for (int row = 0; row < rows; row++)
            arrival = least(arrival, before[row].soonest + ins[row * passes + pass].gap);
        double last = -INFINITY;
        for (int column = 0; column < columns; column++)
            last = greatest(last, after[column].latest - outs[pass * columns + column].gap);
        bool keeps = arrival <= deadline + TOUR_TOLERANCE &&
                     greatest(arrival, visit->window.low) <= last + TOUR_TOLERANCE;
        fits[pass] = (Fit){keeps ? arrival - previous->soonest : INFINITY, next->latest - last};
    }
}

/// The price of a fit under `benefit`: what the visit and the later ones lose by their delay, and
/// the time that it takes from others.
static double price_benefit(const Tender *tender, const Tour *tour, const Bid *bid, Fit fit,
                            double cost)
{
    const FleetModel *model = tour->model;
    double price = greatest(tender->bidding->thrift, LEAST_THRIFT) * cost;
    if (!model->decays)
        return price;

    const Stop *next = &tour->stops.items[bid->position];
    const Target *target = &model->scenario->targets.items[tender->target];
    double delay = least(bid->time + fit.out * tour->flier->pace, next->latest) - next->time;
    double loss = next->fading * greatest(delay, 0);
    double benefit = target_benefit(target, bid->time);
    if (tender->bidding->gainful && loss > benefit && !model->vital[tender->target] &&
        !tour->flier->vehicle->routed && model->followers[tender->target].count == 0)
        return INFINITY;
    return price + loss + target->value - benefit;
}

/// The bid of a fit. Its price never falls as the fit gets longer.
static Bid appraise(const Tender *tender, int vehicle, int position, Fit fit)
{
    const Tour *tour = &tender->schedule->tours.items[vehicle];
    const Stop *next = &tour->stops.items[position];
    const Bidding *bidding = tender->bidding;
    double arrival = next[-1].time + fit.in * tour->flier->pace;
    Bid bid = {vehicle, position, clamp(arrival, tender->window.low, tender->window.high), 0};
    double wait = greatest(tender->window.low - next[-1].soonest - fit.in, 0);
    double cost = fit.in + fit.out - next->base + bidding->impatience * wait;

    Objective objective = tour->model->scenario->objective;
    if (bidding->appends) {
        bid.price = greatest(arrival, tender->window.low); // of two in time, the less hurried
    } else if (objective == OBJECTIVE_BENEFIT) {
        bid.price = price_benefit(tender, tour, &bid, fit, cost);
    } else if (objective == OBJECTIVE_DISTANCE) {
        bid.price = cost * tour->flier->pace * tour->flier->chart->envelope->cruise;
    } else {
        double finish = ARRAY_LAST(&tour->stops).time + cost * tour->flier->pace;
        bid.price = SPARE_SECOND * cost + greatest(finish - bidding->makespan, 0);
    }
    return bid;
}

static void work_out(Tender *tender, Bid opening)
{
    const Tour *tour = &tender->schedule->tours.items[opening.vehicle];
    Stop visit = tour_stop(&tour->flier->chart->sites.items[tender->target], tender->window);
    Fit fits[MOST_PASSES];
    bid_fits(tour, &visit, opening.position, fits);
    Fit shortest = {INFINITY, 0};
    double onward = tender->bidding->appends ? 0 : 1;
    for (int pass = 0; pass < visit.site->passes.count; pass++)
        if (fits[pass].in + onward * fits[pass].out < shortest.in + onward * shortest.out)
            shortest = fits[pass];
    if (isinf(shortest.in))
        return;
    Bid bid = appraise(tender, opening.vehicle, opening.position, shortest);
    if (bid.price < tender->best.price)
        tender->best = bid;
}

/// Works out the openings, the most promising first, until none can beat the best bid.
static void settle(Tender *tender)
{
    while (tender->count > 0) {
        Bid *first = tender->openings;
        for (Bid *other = first + 1; other < tender->openings + tender->count; other++)
            if (other->price < first->price)
                first = other;
        if (first->price >= tender->best.price)
            break;
        if (!tender->bidding->blinks || !random_chance(tender->bidding->blinks, BLINK_CHANCE))
            work_out(tender, *first);
        *first = tender->openings[--tender->count];
    }
    tender->count = 0;
}

static void gather(Tender *tender, int vehicle)
{
    Walk walk;
    if (!walk_begin(&walk, tender->schedule, vehicle, tender->target, tender->window))
        return;
    if (tender->bidding->appends)
        walk.position = walk.tour->stops.count - 2;
    while (walk_on(&walk)) {
        walk.tour->model->budget.work += WORK_OPENING;
        Bid opening = appraise(tender, vehicle, walk.position, walk.fit);
        if (opening.price >= tender->best.price ||
            !bid_keeps_order(walk.tour, tender->target, walk.position))
            continue;
        tender->openings[tender->count++] = opening;
        if (tender->count == MOST_OPENINGS)
            settle(tender);
    }
}

Bid bid_best(const Schedule *schedule, int target, Interval window, const Bidding *bidding)
{
    // The openings are not cleared, which would take longer than most bids do.
    Tender tender;
    tender.schedule = schedule;
    tender.bidding = bidding;
    tender.target = target;
    tender.window = window;
    tender.best = bid_none();
    tender.count = 0;
    for (int i = 0; i < count_bidders(schedule, bidding); i++)
        gather(&tender, bidder_at(bidding, i));
    settle(&tender);
    return tender.best;
}
