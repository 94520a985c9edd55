#include "coordinator/assign/greedy.h"

#include "coordinator/assign/auction.h"

static bool earns_more(const Bid *a, const Bid *b)
{
    return a->benefit != b->benefit ? a->benefit > b->benefit : a->time < b->time;
}

void greedy_solve(Schedule *schedule)
{
    Bidding bidding = {.appends = true, .prefers = earns_more};
    auction_remaining(schedule, true, bidding);
    auction_remaining(schedule, false, bidding);
}
