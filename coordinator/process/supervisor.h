// The supervisor: what `skein run` itself does. It makes the board, starts every other process,
// kills and restarts them when the simulator says, and decides which deaths end the run.
#pragma once

#include "coordinator/process/venue.h"
#include "coordinator/scenario/scenario.h"
#include "proto/process/children.h"

/// The work of the two processes that are forks of the supervisor.
typedef struct Staff {
    Job coordinator;
    Job gateway; // done only if the venue listens
} Staff;

/// How a run ended.
typedef struct Closure {
    int status;       // the coordinator's exit status, if the run did not fail
    int interruption; // the signal that stopped it, or 0
} Closure;

/// Sets the venue's board, and runs the mission until the coordinator exits. Fails if a process
/// cannot be started or kept running, or on an interruption. No process is left afterwards.
bool supervisor_run(const Scenario *scenario, Venue *venue, Staff staff, Closure *closure,
                    Error *error);
