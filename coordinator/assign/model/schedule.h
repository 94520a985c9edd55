// A schedule: a flyable tour for every vehicle. It is what the methods of assignment work on.
//
// Finding a detour is a path search, so it counts as zero until it is measured. A method calls
// `schedule_measure` before it trusts a schedule.
#pragma once

#include "coordinator/assign/model/tour.h"

typedef struct Schedule {
    FleetModel *model;
    ARRAY(Tour) tours; // one for each vehicle; one that is late even directly stays empty
    IntArray owners;   // for each target: a vehicle that visits it, or -1
    int required;      // required targets that are visited
    int visited;       // targets that are
} Schedule;

/// What a schedule is judged by.
typedef struct Merit {
    int required, visited; // targets
    int routed;            // visits of fixed routes
    double benefit;
    double distance; // m in all
    double makespan; // s, when the last vehicle reaches its end, or finishes its last pass
    double flight;   // s in all, at cruise and without the waits
} Merit;

/// A schedule with no visits.
Schedule schedule_create(FleetModel *model);

/// Makes a schedule, which may be zeroed, the same as another. It copies only the tours that
/// differ, and reuses its memory.
void schedule_assign(Schedule *schedule, const Schedule *source);

/// Releases a schedule.
void schedule_free(Schedule *schedule);

/// Records that a vehicle visits a target, or with -1 that none does. It changes no tour.
void schedule_own(Schedule *schedule, int target, int vehicle);

/// Takes targets off their tours, and with them those that come after them and those that no
/// longer fit.
void schedule_remove(Schedule *schedule, const int *targets, int count);

/// Measures the detours that the tours use, and removes the visits that then do not fit. Returns
/// true if anything was longer than it seemed; other schedules that use those links are then stale.
bool schedule_measure(Schedule *schedule);

/// Its merit.
Merit schedule_merit(const Schedule *schedule);

/// Whether `a` is better than `b` by more than rounding: by its required targets, then by the
/// objective, and then by more visits and less flight.
bool merit_exceeds(Merit a, Merit b, Objective objective);
