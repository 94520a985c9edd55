// What a vehicle is asked to do, and its plan for doing it.
#pragma once

#include "core/curve/trajectory.h"

typedef ARRAY(Interval) IntervalArray;

/// A place to pass over.
typedef struct Target {
    char *id;
    Vec3 position;        // m
    double radius;        // m: a visit is a pass within this horizontal distance
    double value;         // earned in full at time zero
    double decay;         // 1/s
    double opens, closes; // s; equal for an exact time; 0 and infinite if any time will do
    bool required;
} Target;

typedef ARRAY(Target) TargetArray;

/// One vehicle's share of the mission.
typedef struct Task {
    IntArray targets; // indices into the mission's targets, in the order of the visits
    double arrive_at; // s, when to reach the end, in place of the vehicle's own; NAN if not set
    bool hurry;       // fly as fast as the envelope allows, not at cruise
} Task;

typedef struct Visit {
    int target;  // index
    int vehicle; // index
    double time; // s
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
} Plan;

/// What a visit at `time` earns.
double target_benefit(const Target *target, double time);

/// Releases targets and their array.
void targets_free(TargetArray *targets);

/// Releases skips and their array.
void skips_free(SkipArray *skips);

/// Releases a plan and leaves it empty.
void plan_free(Plan *plan);
