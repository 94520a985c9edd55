#include "coordinator/assign/auction.h"

/// One tour's standing bids.
typedef struct Bidder {
    Tour *tour;
    Bid *bids; // one for each lot
    int best;  // the lot of its best bid, or -1
} Bidder;

typedef struct Auction {
    Schedule *schedule;
    const IntArray *lots; // the targets on offer
    Bidding bidding;
    Tempo tempo;
    ARRAY(Bidder) bidders;
} Auction;

static bool is_sold(const Auction *auction, int lot)
{
    return auction->schedule->assigned[auction->lots->items[lot]];
}

static void choose_best(const Auction *auction, Bidder *bidder)
{
    bidder->best = -1;
    for (int lot = 0; lot < auction->lots->count; lot++) {
        const Bid *bid = &bidder->bids[lot];
        if (bid->position && !is_sold(auction, lot) &&
            (bidder->best < 0 || auction->bidding.prefers(bid, &bidder->bids[bidder->best])))
            bidder->best = lot;
    }
}

static void bid_for(const Auction *auction, Bidder *bidder, int lot)
{
    bidder->bids[lot] =
        bid_make(bidder->tour, auction->lots->items[lot], auction->bidding, auction->tempo);
}

static void bid_for_all(const Auction *auction, Bidder *bidder)
{
    for (int lot = 0; lot < auction->lots->count; lot++)
        if (!is_sold(auction, lot))
            bid_for(auction, bidder, lot);
    choose_best(auction, bidder);
}

/// The bidder with the best bid of all, or NULL.
static Bidder *find_leader(const Auction *auction)
{
    Bidder *leader = NULL;
    ARRAY_EACH (Bidder, bidder, &auction->bidders)
        if (bidder->best >= 0 && (!leader || auction->bidding.prefers(&bidder->bids[bidder->best],
                                                                      &leader->bids[leader->best])))
            leader = bidder;
    return leader;
}

/// Sells the leader its lot, or corrects its bid.
static void settle(Auction *auction, Bidder *leader)
{
    int lot = leader->best;
    int target = auction->lots->items[lot];
    int position = leader->bids[lot].position;

    // Only a leading bid has its detours measured. If they are longer, it has to win again.
    if (tour_measure(leader->tour, target, position)) {
        bid_for(auction, leader, lot);
        choose_best(auction, leader);
        return;
    }

    // A bid that the whole tour does not bear out is withdrawn until the tour changes.
    if (!tour_insert(leader->tour, target, position, auction->tempo)) {
        leader->bids[lot] = (Bid){0};
        choose_best(auction, leader);
        return;
    }

    auction->schedule->assigned[target] = true;
    bid_for_all(auction, leader);
    ARRAY_EACH (Bidder, bidder, &auction->bidders)
        if (bidder->best == lot)
            choose_best(auction, bidder);
}

void auction_targets(Schedule *schedule, const IntArray *targets, Bidding bidding, Tempo limit)
{
    Auction auction = {.schedule = schedule, .lots = targets, .bidding = bidding};
    ARRAY_EACH (Tour, tour, &schedule->tours)
        ARRAY_PUSH(&auction.bidders,
                   (Bidder){.tour = tour, .bids = memory_allocate(targets->count, sizeof(Bid))});

    for (auction.tempo = TEMPO_CRUISE; auction.tempo <= limit; auction.tempo++) {
        ARRAY_EACH (Bidder, bidder, &auction.bidders)
            bid_for_all(&auction, bidder);
        for (Bidder *leader = find_leader(&auction); leader; leader = find_leader(&auction))
            settle(&auction, leader);
    }

    ARRAY_EACH (Bidder, bidder, &auction.bidders)
        free(bidder->bids);
    ARRAY_FREE(&auction.bidders);
}

void auction_remaining(Schedule *schedule, bool required, Bidding bidding)
{
    IntArray targets = schedule_unassigned(schedule, required);
    auction_targets(schedule, &targets, bidding, tempo_limit(required));
    ARRAY_FREE(&targets);
}
