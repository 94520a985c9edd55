#include "coordinator/assign/insertion.h"

#include "coordinator/assign/auction.h"
#include "coordinator/assign/greedy.h"

// The tries at fitting every required target. Further ones seldom fit more.
#define REQUIRED_TRIES 8

// Seconds added to the cost of every visit, so that one that is on the way has a finite rate.
#define BASE_COST 1.0

/// Best when everything fits, and only the order matters.
static bool gains_more(const Bid *a, const Bid *b)
{
    return a->gain != b->gain ? a->gain > b->gain : a->cost < b->cost;
}

static double rate(const Bid *bid)
{
    double cost = BASE_COST + greatest(bid->cost, 0);
    return bid->gain > 0 ? square(bid->gain) / cost : bid->gain;
}

/// Best when time is short. The gain is squared so that cheap trifles do not fill the routes.
static bool gains_faster(const Bid *a, const Bid *b)
{
    return rate(a) != rate(b) ? rate(a) > rate(b) : a->cost < b->cost;
}

/// Fits the required targets into an empty schedule. Those that one try leaves out go first in the
/// next, since another may have taken the only vehicle that could serve them.
static Schedule fit_required(const Schedule *empty, Bidding bidding)
{
    Schedule best = schedule_copy(empty);
    IntArray missed = {0};
    for (int try = 0; try < REQUIRED_TRIES; try++) {
        Schedule schedule = schedule_copy(empty);
        auction_targets(&schedule, &missed, bidding, PACE_FULL);
        auction_remaining(&schedule, true, bidding);

        ARRAY_FREE(&missed);
        missed = schedule_unassigned(&schedule, true);
        schedule_keep_better(&best, &schedule);
        if (missed.count == 0)
            break;
    }
    ARRAY_FREE(&missed);
    return best;
}

void insertion_solve(Schedule *schedule)
{
    static const Bidding BIDDINGS[] = {{.prefers = gains_more}, {.prefers = gains_faster}};
    Schedule empty = schedule_copy(schedule);

    // The greedy schedule is the one to beat, first of all by filling its gaps.
    greedy_solve(schedule);
    Schedule filled = schedule_copy(schedule);
    auction_remaining(&filled, true, BIDDINGS[0]);
    auction_remaining(&filled, false, BIDDINGS[0]);
    schedule_keep_better(schedule, &filled);

    // Optional targets only ever go between the required ones, so they displace none.
    for (int i = 0; i < COUNT_OF(BIDDINGS); i++) {
        Schedule candidate = fit_required(&empty, BIDDINGS[i]);
        auction_remaining(&candidate, false, BIDDINGS[i]);
        schedule_keep_better(schedule, &candidate);
    }
    schedule_free(&empty);
}
