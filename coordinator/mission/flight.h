// The coordinator in flight: it keeps the ledger, passes on hazards, and records what happens.
#pragma once

#include "coordinator/mission/discoveries.h"
#include "coordinator/mission/intrusions.h"
#include "coordinator/mission/state.h"
#include "coordinator/mission/watch/watches.h"

/// A proposal that the ledger has accepted, until its agent confirms it.
typedef struct Pending {
    int vehicle; // index
    Proposal proposal;
} Pending;

typedef struct Tower {
    Mission *mission;
    Discoveries discoveries;
    Intrusions intrusions;
    Watches watches;
    ARRAY(Pending) pending;
} Tower;

/// Launches a fleet that has its plans, and follows it until the flight is over.
bool flight_follow(Mission *mission, Error *error);
