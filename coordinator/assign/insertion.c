#include "coordinator/assign/insertion.h"

#include "coordinator/assign/auction.h"
#include "coordinator/assign/greedy.h"

// The tries at fitting every required target. Further ones seldom fit more.
#define REQUIRED_TRIES 8

static bool gains_more(const Bid *a, const Bid *b)
{
    return a->gain != b->gain ? a->gain > b->gain : a->cost < b->cost;
}

static const Bidding BY_GAIN = {.prefers = gains_more};

/// Fits the required targets into an empty schedule. Those that one try leaves out go first in the
/// next, since another may have taken the only vehicle that could serve them.
static Schedule fit_required(const Schedule *empty)
{
    Schedule best = schedule_copy(empty);
    IntArray missed = {0};
    for (int try = 0; try < REQUIRED_TRIES; try++) {
        Schedule schedule = schedule_copy(empty);
        auction_targets(&schedule, &missed, BY_GAIN, TEMPO_FULL);
        auction_remaining(&schedule, true, BY_GAIN);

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
    // Optional targets only ever go between the required ones, so they displace none.
    Schedule inserted = fit_required(schedule);
    auction_remaining(&inserted, false, BY_GAIN);

    // Now and then the greedy schedule is better, as it stands or with its gaps filled.
    greedy_solve(schedule);
    Schedule filled = schedule_copy(schedule);
    auction_remaining(&filled, true, BY_GAIN);
    auction_remaining(&filled, false, BY_GAIN);
    schedule_keep_better(schedule, &filled);
    schedule_keep_better(schedule, &inserted);
}
