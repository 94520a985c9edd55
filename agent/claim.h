// The agent's side of the ledger protocol: which plan it flies, and which it has proposed.
//
// A pure state machine. The vehicle changes plan only on an acceptance that comes in time, and the
// ledger keeps the old reservation until it hears of the change. So whatever is lost or delayed,
// the plan that is being flown is reserved. The exception is an emergency, which is reserved only
// once its proposal gets through.
#pragma once

#include "proto/message.h"

/// Zeroed, it flies nothing and has proposed nothing.
typedef struct Claim {
    Plan flying;
    int serial;        // of the plan being flown; 0 before the first
    double margin;     // m, the radius of its tube
    Proposal proposal; // the latest; its plan is empty unless it is `pending`
    bool pending;      // it awaits a verdict
    double deadline;   // s, after which it is too late to switch to it
} Claim;

/// Takes over a proposal's plan and numbers it. Returns the message to send, which borrows from the
/// claim. An emergency is flown at once. Any proposal still pending must have been withdrawn.
Message claim_propose(Claim *claim, Proposal proposal, double deadline);

/// Takes a verdict at time `now`. Returns true if there is a confirmation to send.
bool claim_hear(Claim *claim, Verdict verdict, double now, Confirmation *confirmation);

/// Withdraws a pending proposal whose deadline has passed by `now`. Returns true if there is a
/// confirmation to send.
bool claim_expire(Claim *claim, double now, Confirmation *confirmation);

/// Takes over the plan that the vehicle flies, after a restart. `proposed` is the highest serial
/// that has been used. Nothing is pending.
void claim_resume(Claim *claim, Flown *flown, int proposed);

/// Releases what a claim owns.
void claim_free(Claim *claim);
