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
    double bound;  // that no assignment can beat, in the objective's unit; NAN if none was proved
    char *refusal; // why the method declined the problem, and placed nothing; or NULL
} Allotment;

/// A vehicle that is not to be given a target.
typedef struct Bar {
    int vehicle, target; // indices
} Bar;

/// A mission under way, and the targets that need a vehicle.
typedef struct Situation {
    const Scenario *scenario;  // each vehicle's start is where, and when, it can change its plan
    const Envelope *envelopes; // one for each vehicle
    const bool *absent;        // for each vehicle: it takes no part; NULL if all do
    const Task *tasks;         // for each vehicle: the errands that it still has
    VisitArray done;           // the visits made, or certain to be, before those starts
    IntArray loose;            // the targets to place; any errand for one of them is withdrawn
    ARRAY(Bar) bars;
} Situation;

typedef struct Amendment {
    ARRAY(Task) tasks; // one for each vehicle; the same as before unless it is in `changed`
    IntArray changed;  // the vehicles that have a new task, in order; never an absent one
    SkipArray skips;   // the loose and the displaced targets that are on no task
} Amendment;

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

/// Places the loose targets with the least disturbance. Errands keep their vehicle and their order.
/// One gives way only to a required target or to one worth twice as much, or because it comes after
/// a loose one, and is then placed again if it can be. An absent vehicle's errands are ignored.
Amendment assigner_amend(const Situation *situation);

/// Releases an amendment and leaves it empty.
void amendment_free(Amendment *amendment);
