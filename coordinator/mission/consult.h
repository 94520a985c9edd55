// Asking for one vehicle's plan before the launch: of its agent or, when the mission is only
// planned, of the same planning code in this process.
#pragma once

#include "coordinator/mission/state.h"

/// A proposal, or a refusal.
typedef struct Answer {
    bool planned;
    Proposal proposal; // if it is `planned`; the caller releases its plan
    Error reason;      // if not
    double earliest;   // s, the earliest time that works in place of one that is too early; or NAN
    int target;        // index of the target at fault, or -1
    bool crowded;      // it failed because of other vehicles
} Answer;

/// Asks for a plan. Fails only if the system does.
bool consult_plan(Mission *mission, int vehicle, Assignment assignment, Answer *answer,
                  Error *error);

/// Enters the vehicle's latest proposal in the ledger in place of any other, and takes over its
/// plan.
bool consult_accept(Mission *mission, int vehicle, Proposal *proposal, Error *error);

/// Turns the vehicle's latest proposal down, and releases its plan. Its earlier plan stands.
bool consult_reject(Mission *mission, int vehicle, Proposal *proposal, Error *error);
