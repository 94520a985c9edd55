// A schedule: a tour for every vehicle. It is what the methods of assignment work on.
#pragma once

#include "coordinator/assign/tour.h"

typedef struct Schedule {
    const TargetArray *targets;
    ARRAY(Tour) tours; // one for each vehicle
    bool *assigned;    // for each target: it is on a tour
} Schedule;

/// A schedule with no visits, given one chart for each vehicle.
Schedule schedule_create(const Scenario *scenario, Chart *charts);

/// A copy that shares the charts.
Schedule schedule_copy(const Schedule *schedule);

/// Releases a schedule.
void schedule_free(Schedule *schedule);

/// The targets on no tour that are required, or those that are optional. Release the array.
IntArray schedule_unassigned(const Schedule *schedule, bool required);

/// The benefit of all the visits.
double schedule_benefit(const Schedule *schedule);

/// Replaces `best` if the candidate visits more required targets, or as many for more benefit. The
/// candidate is used up either way.
void schedule_keep_better(Schedule *best, Schedule *candidate);
