#include "coordinator/assign/greedy.h"

#include "coordinator/assign/model/place.h"

static const Bidding APPENDING = {.appends = true};

/// What a target would earn if it were appended next. Tours only grow, so an old quote is never too
/// low, and only the leading one need be renewed.
typedef struct Quote {
    int target;
    double benefit; // minus infinity if it is placed, or fits nowhere
    double time;    // s
    bool fresh;     // nothing has changed since it was made
} Quote;

typedef ARRAY(Quote) QuoteArray;

static Quote open_quote(int target)
{
    return (Quote){.target = target, .benefit = INFINITY};
}

static Quote make_quote(Schedule *schedule, int target)
{
    Bid bid = place_quote(schedule, target, &APPENDING);
    double benefit = target_benefit(&schedule->model->scenario->targets.items[target], bid.time);
    return (Quote){target, bid.position ? benefit : -INFINITY, bid.time, true};
}

static Quote *find_leader(const QuoteArray *quotes)
{
    Quote *leader = NULL;
    ARRAY_EACH (Quote, quote, quotes)
        if (!leader || quote->benefit > leader->benefit ||
            (quote->benefit == leader->benefit && quote->time < leader->time))
            leader = quote;
    return leader && leader->benefit > -INFINITY ? leader : NULL;
}

/// Only a target that depends on the visit before it can gain from a new visit.
static void age_quotes(const Schedule *schedule, QuoteArray *quotes)
{
    ARRAY_EACH (Quote, quote, quotes) {
        const Target *target = &schedule->model->scenario->targets.items[quote->target];
        quote->fresh = false;
        if (schedule->owners.items[quote->target] < 0 &&
            (target->after.count > 0 || target->leg > 0))
            *quote = open_quote(quote->target);
    }
}

/// Appends the vital targets, or the others.
static void append_all(Schedule *schedule, Schedule *backup, bool vital)
{
    QuoteArray quotes = {0};
    for (int target = 0; target < schedule->owners.count; target++)
        if (schedule->owners.items[target] < 0 && schedule->model->vital[target] == vital)
            ARRAY_PUSH(&quotes, open_quote(target));

    for (Quote *leader = find_leader(&quotes); leader; leader = find_leader(&quotes)) {
        if (!leader->fresh) {
            *leader = make_quote(schedule, leader->target);
            continue;
        }

        // Only a leader has its detours measured. If they are longer, it has to win again.
        Placing placing = place_measuring(schedule, backup, leader->target, &APPENDING);
        leader->fresh = false;
        if (placing != PLACING_MISJUDGED)
            leader->benefit = -INFINITY;
        if (placing == PLACING_DONE)
            age_quotes(schedule, &quotes);
    }
    ARRAY_FREE(&quotes);
}

/// Places the vital targets of the fixed routes, or all of them, where their order puts them.
static void follow_routes(Schedule *schedule, bool vital_only)
{
    IntArray targets = {0};
    ARRAY_EACH (const Vehicle, vehicle, &schedule->model->scenario->vehicles)
        ARRAY_EACH (const int, target, &vehicle->route)
            if (schedule->model->vital[*target] || !vital_only)
                ARRAY_PUSH(&targets, *target);
    do
        place_each(schedule, &targets, &(Bidding){0});
    while (schedule_measure(schedule));
    ARRAY_FREE(&targets);
}

void greedy_solve(Schedule *schedule)
{
    Schedule backup = {0};
    follow_routes(schedule, true);
    append_all(schedule, &backup, true);
    follow_routes(schedule, false);
    append_all(schedule, &backup, false);
    schedule_free(&backup);
}
