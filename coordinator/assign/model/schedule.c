#include "coordinator/assign/model/schedule.h"

// Measures that differ by less than this share are equal. Lengths are kept in single precision.
#define BENEFIT_ROUNDING 1e-12
#define FLIGHT_ROUNDING 1e-7

Schedule schedule_create(FleetModel *model)
{
    Schedule schedule = {.model = model};
    for (int vehicle = 0; vehicle < model->fliers.count; vehicle++)
        ARRAY_PUSH(&schedule.tours, tour_create(model, vehicle));
    for (int target = 0; target < model->scenario->targets.count; target++)
        ARRAY_PUSH(&schedule.owners, -1);
    return schedule;
}

void schedule_assign(Schedule *schedule, const Schedule *source)
{
    while (schedule->tours.count < source->tours.count)
        ARRAY_PUSH(&schedule->tours, (Tour){0});
    for (int vehicle = 0; vehicle < source->tours.count; vehicle++)
        if (schedule->tours.items[vehicle].stamp != source->tours.items[vehicle].stamp)
            tour_assign(&schedule->tours.items[vehicle], &source->tours.items[vehicle]);
    ARRAY_ASSIGN(&schedule->owners, &source->owners);
    schedule->model = source->model;
    schedule->required = source->required;
    schedule->visited = source->visited;
}

void schedule_free(Schedule *schedule)
{
    ARRAY_EACH (Tour, tour, &schedule->tours)
        tour_free(tour);
    ARRAY_FREE(&schedule->tours);
    ARRAY_FREE(&schedule->owners);
    *schedule = (Schedule){0};
}

void schedule_own(Schedule *schedule, int target, int vehicle)
{
    int change = (vehicle >= 0) - (schedule->owners.items[target] >= 0);
    schedule->owners.items[target] = vehicle;
    schedule->visited += change;
    if (schedule->model->scenario->targets.items[target].required)
        schedule->required += change;
}

/// Lifts the time by which a target is due, once nothing that is placed comes after it.
static void release(Schedule *schedule, int leader)
{
    int owner = schedule->owners.items[leader];
    if (owner < 0)
        return;
    ARRAY_EACH (const int, follower, &schedule->model->followers[leader])
        if (schedule->owners.items[*follower] >= 0)
            return;
    Tour *tour = &schedule->tours.items[owner];
    tour->stops.items[tour_find(tour, leader)].due = INFINITY;
    tour->stamp = 0;
}

/// Takes a target and those that come after it off their tours, which are left to be retimed.
static void detach(Schedule *schedule, int index)
{
    int owner = schedule->owners.items[index];
    if (owner < 0)
        return;
    schedule_own(schedule, index, -1);

    const Target *target = &schedule->model->scenario->targets.items[index];
    int last = target->partners > 0 ? schedule->tours.count - 1 : owner;
    for (int vehicle = target->partners > 0 ? 0 : owner; vehicle <= last; vehicle++) {
        int position = tour_find(&schedule->tours.items[vehicle], index);
        if (position)
            tour_erase(&schedule->tours.items[vehicle], position);
    }

    ARRAY_EACH (const int, follower, &schedule->model->followers[index])
        detach(schedule, *follower);
    ARRAY_EACH (const int, leader, &target->after)
        release(schedule, *leader);
}

/// The target to take off a tour that cannot be flown: the last optional one up to the first stop
/// that is missed, or else the nearest to that stop.
static int find_culprit(const Tour *tour)
{
    const Stop *stops = tour->stops.items;
    int missed = 1;
    while (missed < tour->stops.count - 2 && isfinite(stops[missed].soonest))
        missed++;
    for (int i = missed; i > 0 && isfinite(stops[missed].link->detour); i--)
        if (stops[i].site->optional)
            return stops[i].target;
    return stops[missed].target;
}

/// Retimes the tours that have changed, and takes visits off them until all can be flown.
static void mend(Schedule *schedule)
{
    for (int vehicle = 0; vehicle < schedule->tours.count; vehicle++) {
        Tour *tour = &schedule->tours.items[vehicle];
        if (tour->stamp == 0)
            tour_retime(tour);
        if (!tour->flyable && tour->stops.count > 2) {
            detach(schedule, find_culprit(tour));
            vehicle = -1;
        }
    }
}

void schedule_remove(Schedule *schedule, const int *targets, int count)
{
    for (int i = 0; i < count; i++)
        detach(schedule, targets[i]);
    mend(schedule);
}

bool schedule_measure(Schedule *schedule)
{
    bool longer = false;
    for (bool again = true; again; longer |= again) {
        again = false;
        ARRAY_EACH (Tour, tour, &schedule->tours)
            again |= tour->stops.count > 2 && tour_measure(tour);
        mend(schedule);
    }
    return longer;
}

Merit schedule_merit(const Schedule *schedule)
{
    Merit merit = {.required = schedule->required, .visited = schedule->visited};
    ARRAY_EACH (const Tour, tour, &schedule->tours) {
        if (!tour->flyable)
            continue;
        if (tour->flier->vehicle->routed)
            merit.routed += tour->stops.count - 2;
        merit.benefit += tour->benefit;
        merit.distance += tour->length;
        merit.flight += tour->flight;
        merit.makespan = greatest(merit.makespan, ARRAY_LAST(&tour->stops).time);
    }
    return merit;
}

static bool differ(double a, double b, double share)
{
    return fabs(a - b) > share * greatest(fabs(a), fabs(b));
}

bool merit_exceeds(Merit a, Merit b, Objective objective)
{
    if (a.required != b.required)
        return a.required > b.required;
    if (objective == OBJECTIVE_BENEFIT && differ(a.benefit, b.benefit, BENEFIT_ROUNDING))
        return a.benefit > b.benefit;
    if (a.visited != b.visited)
        return a.visited > b.visited;
    if (objective == OBJECTIVE_DISTANCE && differ(a.distance, b.distance, FLIGHT_ROUNDING))
        return a.distance < b.distance;
    if (objective == OBJECTIVE_MAKESPAN && differ(a.makespan, b.makespan, FLIGHT_ROUNDING))
        return a.makespan < b.makespan;
    return differ(a.flight, b.flight, FLIGHT_ROUNDING) && a.flight < b.flight;
}
