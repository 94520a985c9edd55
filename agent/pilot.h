// The pilot: everything that one agent knows and decides.
#pragma once

#include "agent/claim.h"
#include "agent/guidance.h"
#include "agent/planning/route/replan.h"
#include "proto/port.h"

/// What the agent has heard of the sky round it.
typedef struct Picture {
    ReservationArray reservations; // the other vehicles'
    int version;                   // of the ledger that they are a copy of
    HazardArray hazards;
    bool changed; // since the plan was last checked against it
    bool revised; // a hazard has changed since a target that was left out was last tried for
} Picture;

/// How far the task has come.
typedef struct Progress {
    Task task;    // the targets that may still be visited, even if the plan leaves them out
    bool arrived; // it has reached its end
    bool finished;
    bool strayed; // it is outside its tube
} Progress;

/// The effort to get back to a clear plan that does the task.
typedef struct Recovery {
    double since;        // s, from when the plan has not been one; NAN while it is
    double next_try;     // s
    double patience;     // s from a try that fails to the next
    bool proposed_route; // the latest proposal does the task
    bool diverted;       // the plan being flown does not: it only goes to a hold
    Error reason;        // why the last try found no route
} Recovery;

/// Zeroed, it awaits its briefing.
typedef struct Pilot {
    Briefing briefing;
    Envelope envelope;
    Random *random; // NULL until it is briefed
    bool launched;
    Picture picture;
    Claim claim;
    Progress progress;
    Recovery recovery;
    Guidance guidance;
} Pilot;

/// Takes over a briefing.
bool pilot_brief(Pilot *pilot, Briefing *briefing, Error *error);

/// Before the launch, takes over a task, plans it, and answers with a proposal or a refusal.
bool pilot_assign(Pilot *pilot, Port *port, Assignment *assignment, Error *error);

/// Acts on the ledger's verdict.
bool pilot_hear(Pilot *pilot, Port *port, Verdict verdict, Error *error);

/// Takes one turn in flight. `state` is the pilot.
bool pilot_step(void *state, Port *port, Error *error);

/// Releases what a pilot owns.
void pilot_free(Pilot *pilot);
