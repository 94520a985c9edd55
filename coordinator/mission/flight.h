// The coordinator in flight: it keeps the ledger, passes on hazards, and records what happens.
#pragma once

#include "coordinator/journal/journal.h"
#include "coordinator/mission/discoveries.h"
#include "coordinator/mission/intrusions.h"
#include "coordinator/mission/state.h"
#include "coordinator/mission/watch/watches.h"

/// A proposal that the ledger has accepted, until its agent confirms it.
typedef struct Pending {
    int vehicle; // index
    Proposal proposal;
} Pending;

/// The last letter that has been taken from one process.
typedef struct Receipt {
    uint64_t session, number; // as in the letter
} Receipt;

typedef struct Tower {
    Mission *mission;
    Discoveries discoveries;
    Intrusions intrusions;
    Watches watches;
    ARRAY(Pending) pending;
    Receipt *receipts; // by the number of the address
    bool resumed;      // it has been restored, and has yet to take a turn
    bool over;         // the last turn has been taken
} Tower;

/// The tower of a mission in which nothing has happened yet.
Tower tower_open(Mission *mission);

/// Signs for a letter, and is false if that has been done before. The receipts are journalled with
/// what the letters did, so one that comes again after a restart is not acted on twice.
bool tower_sign(Tower *tower, const Letter *letter);

/// Adds what the tower has found to the outcome, and releases it.
void tower_close(Tower *tower);

/// Launches a fleet that has its plans, or takes up one that is in flight from the journal, and
/// follows it until the flight is over.
bool flight_follow(Mission *mission, Journal *journal, Error *error);
