#include "coordinator/assign/model/place.h"

#include "coordinator/assign/model/meeting.h"

// The work of copying a tour or a stop.
#define WORK_BACKUP 40

static const Target *target_at(const Schedule *schedule, int target)
{
    return &schedule->model->scenario->targets.items[target];
}

/// The time by which a placed target can be made due: as expected, or in haste as soon as may be.
static double find_due(const Schedule *schedule, int leader, bool haste)
{
    const Tour *tour = &schedule->tours.items[schedule->owners.items[leader]];
    const Stop *stop = &tour->stops.items[tour_find(tour, leader)];
    double slack = stop->site->optional ? tour->flier->slack : 0;
    double due = haste ? stop->soonest + slack : stop->time + tour_allowance(tour, stop->time);
    return least(least(due, stop->due), stop->window.high);
}

/// Narrows a target's window to begin once those that it comes after are over. Returns false if one
/// of them is not visited, or nothing is left of the window.
static bool find_window(const Schedule *schedule, int index, bool haste, Interval *window)
{
    const Target *target = target_at(schedule, index);
    *window = (Interval){target->opens, target->closes};
    ARRAY_EACH (const int, leader, &target->after) {
        double begun = schedule->owners.items[*leader] >= 0 ? find_due(schedule, *leader, haste)
                                                            : schedule->model->done[*leader];
        if (isnan(begun))
            return false;
        window->low = greatest(window->low, begun + target_at(schedule, *leader)->dwell);
    }
    return window->low <= window->high;
}

/// Holds those that a target comes after to times that let its window open. Returns false if one of
/// their tours then cannot be flown.
static bool hold_leaders(Schedule *schedule, int target, Interval window)
{
    bool flyable = true;
    ARRAY_EACH (const int, leader, &target_at(schedule, target)->after) {
        if (schedule->owners.items[*leader] < 0)
            continue;
        Tour *tour = &schedule->tours.items[schedule->owners.items[*leader]];
        Stop *stop = &tour->stops.items[tour_find(tour, *leader)];
        stop->due = least(stop->due, window.low - target_at(schedule, *leader)->dwell);
        flyable &= tour_retime(tour);
    }
    return flyable;
}

/// Whether a visit is behind every one on its own tour that it comes after. Windows alone do not
/// settle that where two visits take no time and are in one place.
static bool is_in_order(const Tour *tour, const Target *target, int position)
{
    ARRAY_EACH (const int, leader, &target->after)
        if (tour_find(tour, *leader) >= position)
            return false;
    return true;
}

/// Puts a stop on a tour, unless the tour then cannot be flown.
static bool add_stop(Tour *tour, int position, Stop stop)
{
    if (!is_in_order(tour, stop.site->target, position))
        return false;
    tour_insert(tour, position, stop);
    if (tour_retime(tour))
        return true;
    tour_erase(tour, position);
    tour_retime(tour);
    return false;
}

static bool place_alone(Schedule *schedule, int target, Interval window, const Bidding *bidding)
{
    Bid bid = bid_best(schedule, target, window, bidding);
    if (!bid.position ||
        !add_stop(&schedule->tours.items[bid.vehicle], bid.position,
                  tour_stop(model_site(schedule->model, bid.vehicle, target), window)))
        return false;
    schedule_own(schedule, target, bid.vehicle);
    return true;
}

static Meeting arrange(const Schedule *schedule, int target, Interval window,
                       const Bidding *bidding)
{
    bool hosted = bidding->vehicles && bidding->vehicles->count == 1;
    return meeting_arrange(schedule, target, window, bidding->appends,
                           hosted ? bidding->vehicles->items[0] : -1);
}

/// It may leave some of the views in place when it fails.
static bool place_views(Schedule *schedule, int target, Interval window, const Bidding *bidding)
{
    Meeting meeting = arrange(schedule, target, window, bidding);
    bool placed = meeting.seats.count > 0;
    ARRAY_EACH (const Seat, seat, &meeting.seats) {
        Stop stop = tour_stop(model_site(schedule->model, seat->vehicle, target),
                              (Interval){meeting.time, meeting.time});
        stop.forced = seat->pass;
        placed = placed && add_stop(&schedule->tours.items[seat->vehicle], seat->position, stop);
    }
    if (placed)
        schedule_own(schedule, target, meeting.seats.items[0].vehicle);
    ARRAY_FREE(&meeting.seats);
    return placed;
}

/// Places a target that is tied to other visits. It changes nothing if it fails.
static bool place_tied(Schedule *schedule, int target, bool haste, const Bidding *bidding)
{
    Interval window;
    if (!find_window(schedule, target, haste, &window))
        return false;
    Schedule backup = {0};
    schedule_assign(&backup, schedule);
    bool placed = hold_leaders(schedule, target, window) &&
                  (target_at(schedule, target)->partners > 0
                       ? place_views(schedule, target, window, bidding)
                       : place_alone(schedule, target, window, bidding));
    if (!placed)
        schedule_assign(schedule, &backup);
    schedule->model->budget.work += WORK_BACKUP * (schedule->tours.count + schedule->visited);
    schedule_free(&backup);
    return placed;
}

bool place_best(Schedule *schedule, int index, const Bidding *bidding)
{
    const Target *target = target_at(schedule, index);
    if (schedule->owners.items[index] >= 0)
        return false;
    if (target->partners == 0 && target->after.count == 0)
        return place_alone(schedule, index, (Interval){target->opens, target->closes}, bidding);
    return place_tied(schedule, index, false, bidding) ||
           (target->after.count > 0 && place_tied(schedule, index, true, bidding));
}

static Bid quote(const Schedule *schedule, int target, bool haste, const Bidding *bidding)
{
    Interval window;
    if (!find_window(schedule, target, haste, &window))
        return bid_none();
    if (target_at(schedule, target)->partners == 0)
        return bid_best(schedule, target, window, bidding);

    Meeting meeting = arrange(schedule, target, window, bidding);
    Bid bid = bid_none();
    ARRAY_EACH (const Seat, seat, &meeting.seats)
        bid = (Bid){seat->vehicle, seat->position, meeting.time, seat->cost};
    ARRAY_FREE(&meeting.seats);
    return bid;
}

Bid place_quote(Schedule *schedule, int target, const Bidding *bidding)
{
    Bid bid = quote(schedule, target, false, bidding);
    return bid.position || target_at(schedule, target)->after.count == 0
               ? bid
               : quote(schedule, target, true, bidding);
}

void place_each(Schedule *schedule, const IntArray *targets, const Bidding *bidding)
{
    // A later round is for those whose leaders, or whose legs, the one before has made possible.
    for (bool first = true, again = true; again; first = false) {
        bool waiting = false;
        int visited = schedule->visited;
        ARRAY_EACH (const int, index, targets) {
            const Target *target = target_at(schedule, *index);
            bool depends = target->after.count > 0 || target->leg > 0;
            if (schedule->owners.items[*index] < 0 && (first || depends))
                waiting |= !place_best(schedule, *index, bidding) && depends;
        }
        again = waiting && schedule->visited > visited;
    }
}

Placing place_measuring(Schedule *schedule, Schedule *backup, int target, const Bidding *bidding)
{
    schedule_assign(backup, schedule);
    if (!place_best(schedule, target, bidding))
        return PLACING_NO_ROOM;
    if (!schedule_measure(schedule))
        return PLACING_DONE;
    schedule_assign(schedule, backup);
    return PLACING_MISJUDGED;
}
