// Assignment: which vehicle visits which targets, and in what order. This is the table of the
// methods, and the one way to run them.
#pragma once

#include "coordinator/scenario/scenario.h"

struct Schedule;

/// A method of assignment.
typedef struct Assigner {
    const char *name;
    void (*solve)(struct Schedule *schedule); // fills a schedule whose tours are empty
} Assigner;

/// Every target is in exactly one of `visits` and `skips`.
typedef struct Allotment {
    ARRAY(Task) tasks;    // one for each vehicle
    VisitArray visits;    // as they are expected, by vehicle and then in order of time
    SkipArray skips;      // in the order of the targets
    DoubleArray earliest; // s, for each skip: the soonest that any vehicle could be there, of those
                          // that could then get home if any could; NAN if none can get there
    double score;         // the benefit of the expected visits
} Allotment;

/// The assigner with this name, or NULL.
const Assigner *assigner_find(const char *name);

/// The assigner in a row of the table, or NULL past the last row.
const Assigner *assigner_at(int row);

/// Shares a scenario's targets among its vehicles, given one envelope for each vehicle. It cannot
/// fail: a target that does not fit, required or not, is skipped with the reason.
Allotment assigner_run(const Assigner *assigner, const Scenario *scenario,
                       const Envelope *envelopes);

/// Releases an allotment and leaves it empty.
void allotment_free(Allotment *allotment);
