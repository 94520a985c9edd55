// The witness: judges each visit from the vehicle's own telemetry, for as long as the visit lasts.
//
// It forgives the errors of navigation, since it cannot tell them from the truth. The inspection
// has the last word.
#pragma once

#include "core/vision/sensing.h"
#include "proto/message.h"

/// A visit that has begun.
typedef struct Attempt {
    Visit visit;  // with the least quality so far
    double until; // s, when it is over
} Attempt;

/// Zeroed, it has seen nothing.
typedef struct Witness {
    bool has_fix;
    double time;     // s, of the latest fix
    Vantage vantage; // at that time
    bool has_judged;
    double judged; // s, when it last did
    ARRAY(Attempt) attempts;
} Witness;

/// A visit that is over.
typedef struct Finding {
    Visit visit;
    char *fault; // why it does not count, or NULL; the caller releases it
} Finding;

typedef ARRAY(Finding) FindingArray;

/// Takes one tick's telemetry, with the filtered position.
void witness_observe(Witness *witness, const Telemetry *telemetry, Vec3 position);

/// Judges the visits of a task that a plan has begun by `now`, and appends those that are over or
/// have failed. They must be crossed off the task before the next call. After a gap, or a restart,
/// it looks back by a couple of seconds at most.
void witness_judge(Witness *witness, const Briefing *briefing, const Task *task, const Plan *plan,
                   double now, FindingArray *findings);

/// Forgets the visits that a new plan breaks off.
void witness_switch(Witness *witness, const Plan *plan);

/// Releases what a witness owns.
void witness_free(Witness *witness);
