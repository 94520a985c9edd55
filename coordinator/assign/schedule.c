#include "coordinator/assign/schedule.h"

Schedule schedule_create(const Scenario *scenario, Chart *charts)
{
    Schedule schedule = {
        .targets = &scenario->targets,
        .assigned = memory_allocate(scenario->targets.count, sizeof(bool)),
    };
    for (int vehicle = 0; vehicle < scenario->vehicles.count; vehicle++)
        ARRAY_PUSH(&schedule.tours, tour_create(&charts[vehicle]));
    return schedule;
}

Schedule schedule_copy(const Schedule *schedule)
{
    Schedule copy = {
        .targets = schedule->targets,
        .assigned = memory_copy(schedule->assigned, schedule->targets->count, sizeof(bool)),
    };
    ARRAY_EACH (const Tour, tour, &schedule->tours)
        ARRAY_PUSH(&copy.tours, tour_copy(tour));
    return copy;
}

void schedule_free(Schedule *schedule)
{
    ARRAY_EACH (Tour, tour, &schedule->tours)
        tour_free(tour);
    ARRAY_FREE(&schedule->tours);
    free(schedule->assigned);
    *schedule = (Schedule){0};
}

IntArray schedule_unassigned(const Schedule *schedule, bool required)
{
    IntArray targets = {0};
    for (int target = 0; target < schedule->targets->count; target++)
        if (!schedule->assigned[target] && schedule->targets->items[target].required == required)
            ARRAY_PUSH(&targets, target);
    return targets;
}

double schedule_benefit(const Schedule *schedule)
{
    double benefit = 0;
    ARRAY_EACH (const Tour, tour, &schedule->tours)
        benefit += tour->benefit;
    return benefit;
}

static int required_visits(const Schedule *schedule)
{
    int count = 0;
    for (int target = 0; target < schedule->targets->count; target++)
        count += schedule->assigned[target] && schedule->targets->items[target].required;
    return count;
}

void schedule_keep_better(Schedule *best, Schedule *candidate)
{
    int more = required_visits(candidate) - required_visits(best);
    if (more > 0 || (more == 0 && schedule_benefit(candidate) > schedule_benefit(best))) {
        Schedule worse = *best;
        *best = *candidate;
        *candidate = worse;
    }
    schedule_free(candidate);
}
