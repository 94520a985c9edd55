// The pilot: everything that one agent knows and decides.
#pragma once

#include "agent/claim.h"
#include "agent/contact/link.h"
#include "agent/contact/note.h"
#include "agent/contact/obedience.h"
#include "agent/contact/outbox.h"
#include "agent/contact/sight.h"
#include "agent/guidance.h"
#include "agent/picture.h"
#include "agent/planning/route/replan.h"
#include "agent/recorder.h"
#include "agent/recovery.h"
#include "agent/stray.h"
#include "agent/task/duty.h"
#include "agent/task/witness.h"
#include "proto/port.h"

/// How far the task has come.
typedef struct Progress {
    Task task;     // the targets that it holds and has yet to visit
    bool arrived;  // it has reached its end
    bool finished; // it has reported that nothing is left to do
    bool stuck;    // it has reported that it finds no way on
} Progress;

/// A task that has been assigned, until a plan for it is flown.
typedef struct Offer {
    Task task;
    bool open;  // in flight, it awaits an answer
    int number; // of its assignment
    int tries;  // plans that have been proposed for it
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
    bool lost;      // the vehicle has dropped out
    bool restarted; // it replaces another process, and has yet to say so
    bool blank;     // it has had neither a note nor a recap
    double started; // s, of its first turn while it is `blank`
    Link link;
    Outbox outbox;
    Notebook notebook;
    Picture picture;
    Sight sight;
    Claim claim;
    Purpose purpose; // of the latest proposal
    Offer offer;
    Witness witness;
    Progress progress;
    Recovery recovery;
    Duty duty;
    Obedience obedience;
    Stray stray;
    Recorder recorder;
    Guidance guidance;
};

/// Takes over a briefing.
bool pilot_brief(Pilot *pilot, Briefing *briefing, Error *error);

/// The question of planning a task at time `now`. It borrows everything. On duty, the question
/// is only of staying safe: the task and the vehicle's end wait. So they do while it is held.
Replan pilot_replan(const Pilot *pilot, const Task *task, double now);

/// Takes over a proposal's plan, and sends it to the ledger.
bool pilot_propose(Pilot *pilot, Port *port, Proposal proposal, Purpose purpose, Error *error);

/// Withdraws a proposal that is pending, if its deadline is before `time`.
bool pilot_withdraw(Pilot *pilot, Port *port, double time, Error *error);

/// Writes the note, and then sends the reports that are due.
bool pilot_commit(Pilot *pilot, Port *port, Error *error);

/// Gives the vehicle the plan being flown, unless that is only a forecast of a pilot's flying,
/// which nothing has verified.
bool pilot_steer(const Pilot *pilot, Port *port, Error *error);

/// Acts on the ledger's verdict.
bool pilot_hear(Pilot *pilot, Port *port, Verdict verdict, Error *error);

/// Takes one turn in flight. `state` is the pilot.
bool pilot_step(void *state, Port *port, Error *error);

/// Releases what a pilot owns.
void pilot_free(Pilot *pilot);
