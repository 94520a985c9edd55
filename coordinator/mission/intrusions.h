// The fleet's intruders, merged from every vehicle's news of them.
//
// Vehicles share their sightings, so their estimates are never averaged: of those that agree, the
// sharpest stands for the fleet.
#pragma once

#include "coordinator/results/outcome.h"
#include "core/vision/intruder.h"

/// One intruder, under the fleet's id.
typedef struct Intrusion {
    Intruder intruder;
    int vehicle;    // index of the one whose estimate it is
    int source;     // that vehicle's id for it
    bool fresh;     // it is yet to be broadcast
    bool announced; // its event has been recorded
} Intrusion;

/// Zeroed, it knows of none.
typedef struct Intrusions {
    ARRAY(Intrusion) known; // until their news expires
    int ids;                // given out so far
} Intrusions;

/// Takes the news from one vehicle's perception, which may come late or twice.
void intrusions_report(Intrusions *intrusions, int vehicle, const IntruderArray *news);

/// Records tracks and events up to `time`, and appends the news to broadcast. Call it on every
/// turn, after that turn's reports.
void intrusions_advance(Intrusions *intrusions, double time, Outcome *outcome,
                        IntruderArray *broadcasts);

/// Releases what it owns.
void intrusions_free(Intrusions *intrusions);
