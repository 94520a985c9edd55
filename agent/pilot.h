// The pilot: everything that one agent knows and decides.
#pragma once

#include "agent/claim.h"
#include "agent/duty.h"
#include "agent/guidance.h"
#include "agent/picture.h"
#include "agent/planning/route/replan.h"
#include "agent/recorder.h"
#include "agent/recovery.h"
#include "agent/stray.h"
#include "agent/witness.h"
#include "proto/port.h"

#define PLANNING_DELAY 0.2 // s allowed for planning
#define ROUND_TRIP 0.2     // s allowed for the ledger's verdict

/// The seconds for which a new plan must be the same as the old.
#define SWITCH_DELAY (PLANNING_DELAY + ROUND_TRIP + GUIDANCE_LOOK_AHEAD)

/// How far the task has come.
typedef struct Progress {
    Task task;    // the targets that it holds and has yet to visit
    bool arrived; // it has reached its end
    bool finished;

} Progress;

/// A task that has been assigned, until a plan for it is flown.
typedef struct Offer {
    Task task;
    bool open; // in flight, it awaits an answer
    int tries; // plans that have been proposed for it
} Offer;

/// What a proposal is for.
typedef enum Purpose {
    PURPOSE_ROUTE,     // another way through the task
    PURPOSE_DIVERSION, // a way to a hold
    PURPOSE_OFFER,     // the task that is on offer
    PURPOSE_DUTY,      // the next seconds of a tracking task
} Purpose;

/// Zeroed, it awaits its briefing.
struct Pilot {
    Briefing briefing;
    Envelope envelope;
    Random *random; // NULL until it is briefed
    bool launched;
    bool lost; // the vehicle has dropped out
    Picture picture;
    Claim claim;
    Purpose purpose; // of the latest proposal
    Offer offer;
    Witness witness;
    Progress progress;
    Recovery recovery;
    Duty duty;
    Stray stray;
    Recorder recorder;
    Guidance guidance;
};

/// Takes over a briefing.
bool pilot_brief(Pilot *pilot, Briefing *briefing, Error *error);

/// The question of planning a task at time `now`. It borrows everything. On duty, the question
/// is only of staying safe: the task and the vehicle's end wait.
Replan pilot_replan(const Pilot *pilot, const Task *task, double now);

/// Takes over a proposal's plan, and sends it to the ledger.
bool pilot_propose(Pilot *pilot, Port *port, Proposal proposal, Purpose purpose, Error *error);

/// Acts on the ledger's verdict.
bool pilot_hear(Pilot *pilot, Port *port, Verdict verdict, Error *error);

/// Takes one turn in flight. `state` is the pilot.
bool pilot_step(void *state, Port *port, Error *error);

/// Releases what a pilot owns.
void pilot_free(Pilot *pilot);
