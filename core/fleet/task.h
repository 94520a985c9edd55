// What a vehicle is asked to do, and its plan for doing it.
#pragma once

#include "core/fleet/pass.h"
#include "core/fleet/target.h"

typedef ARRAY(Interval) IntervalArray;

/// One visit that a vehicle is asked to make.
typedef struct Errand {
    int target;      // index into the mission's targets
    Interval window; // s, for the visit's start: the target's, or less, to fit with other vehicles
    bool chosen;     // the assigner has chosen a pass
    Pass pass;       // if it is `chosen`
} Errand;

typedef ARRAY(Errand) ErrandArray;

/// One vehicle's share of the mission.
typedef struct Task {
    ErrandArray errands; // in order
    double arrive_at;    // s, when to reach the end, in place of the vehicle's own; NAN if not set
    bool hurry;          // fly as fast as the envelope allows, not at cruise
} Task;

typedef struct Visit {
    int target;     // index
    int vehicle;    // index
    double time;    // s, of its start
    double quality; // from 0 to 1
    Interval pass;  // s, in a plan: from the entry of its pass until the vehicle is free to go on
} Visit;

typedef ARRAY(Visit) VisitArray;

/// A target that is not visited.
typedef struct Skip {
    int target; // index
    char *reason;
} Skip;

typedef ARRAY(Skip) SkipArray;

/// A trajectory and what it achieves.
typedef struct Plan {
    Trajectory trajectory;
    VisitArray visits; // in order of time
    SkipArray skips;   // targets of the task that it leaves out
    double arrival;    // s, at the vehicle's end; NAN if it has none or does not reach it
    double finish;     // s, when nothing is left to do but hold or exit
    IntervalArray speed_intervals; // m/s, constant speeds at which its path is clear
    double since; // s, when the visit before its first ended, or else the vehicle started
    char *note;   // what a planner has to say of it; NULL or empty for nothing
} Plan;

/// The errand of visiting a target within its own window, by any pass.
Errand errand_for(const TargetArray *targets, int target);

/// When a planned visit is over: after its dwell, or at the end of its pass if it sweeps a strip.
double visit_end(const Visit *visit, const TargetArray *targets);

/// Releases skips and their array.
void skips_free(SkipArray *skips);

/// Releases a plan and leaves it empty.
void plan_free(Plan *plan);
