// Keeping the plan clear in flight: checking it against what is heard, and finding a remedy.
#pragma once

#include "agent/planning/route/replan.h"
#include "proto/port.h"

typedef struct Pilot Pilot;

/// The effort to get back to a clear plan that does the task.
typedef struct Recovery {
    double since;       // s, from when the plan has not been one; NAN while it is
    double next_try;    // s
    double next_review; // s, when to check the plan against intruders, even with no news
    double patience;    // s from a try that fails to the next
    double next_hope;   // s, before which it does not try to make up lost time
    bool hopeful;       // there has been news since it last did
    bool diverted;      // the plan being flown only goes to a hold
    bool unentered;     // it is an emergency that the ledger is not known to have
    Error reason;       // why the last try found no route
} Recovery;

/// Takes the plan being flown as one that only goes to a hold, so that a route is sought at once.
void recovery_restart(Recovery *recovery, double now);

/// Whether a slow link leaves no time to ask the ledger about what is in the plan's way.
bool recovery_is_urgent(const Pilot *pilot, const Replan *replan);

/// Checks the plan against whatever has changed, and proposes a better one if it is not clear.
bool recovery_step(Pilot *pilot, Port *port, Error *error);
