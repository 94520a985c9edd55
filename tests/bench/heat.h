// A heat: one problem, solved by the chosen assigner and by `greedy`.
#pragma once

#include "coordinator/assign/assigner.h"
#include "coordinator/mission/mission.h"

/// What every heat of a run has in common.
typedef struct Rules {
    const Assigner *assigner;
    double time_limit; // s; 0 keeps the scenario's
    Goal goal;         // to assign, or to plan and inspect as well
    const char *seed;  // in place of a file's, or NULL
    int workers;       // processes at a time
} Rules;

/// How one assigner did.
typedef struct Showing {
    bool sound;     // the mission's status is ok
    double score;   // 0 unless it is `sound`
    double seconds; // of wall clock, for assignment and any planning
    Error fault;    // unless it is `sound`
} Showing;

typedef struct Heat {
    char *name;
    char *path;       // of a scenario; NULL for a generated problem
    int number;       // of a generated problem, from 1
    double reference; // the score to compare with, or NAN
    Showing chosen, greedy;
} Heat;

typedef ARRAY(Heat) HeatArray;

/// Runs each heat in a process of its own, so that a crash spoils only that one. `report` is called
/// for each in order, as soon as it is over; it may be NULL.
bool heats_run(HeatArray *heats, const Rules *rules, void (*report)(const Heat *heat),
               Error *error);

/// Releases heats and their array.
void heats_free(HeatArray *heats);
