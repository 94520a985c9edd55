// The fleet's intruders, merged from every vehicle's news of them.
#pragma once

#include "coordinator/results/outcome.h"
#include "core/vision/intruder.h"

/// Zeroed, it knows of none.
typedef struct Intrusions {
    IntruderArray fresh; // to be broadcast
} Intrusions;

/// Takes the news from one vehicle's perception.
void intrusions_report(Intrusions *intrusions, int vehicle, const IntruderArray *news);

/// Records tracks and events up to `time`, and appends the news to broadcast. Call it on every
/// turn, after that turn's reports.
void intrusions_advance(Intrusions *intrusions, double time, Outcome *outcome,
                        IntruderArray *broadcasts);

/// Releases what it owns.
void intrusions_free(Intrusions *intrusions);
