// A vigil: one tracking task, as the coordinator follows it, and the record that it keeps.
//
// The vehicles share their sightings, so their estimates are not independent and are never
// averaged. One of them stands for the team: that of the longest serving that holds the subject.
#pragma once

#include "coordinator/mission/state.h"

typedef struct Vigil {
    WatchOrder order;  // its task and its posts' cameras are borrowed; its subject is the latest
    int source;        // the slot that the subject came from
    bool changed;      // the others must hear of it at once
    bool held;         // the subject was, at the last turn
    bool over;         // its last order has been published
    double next_order; // s
    long row;          // the next multiple of the outcome's step to record
    long rows_held;    // how many so far had the subject held
} Vigil;

typedef ARRAY(Vigil) VigilArray;

/// The vigil of a task that nobody is on yet.
Vigil vigil_make(const Mission *mission, int watch);

/// Where the subject is thought to be at the mission's present time; the cue until it is found.
Vec3 vigil_place(const Vigil *vigil, const Mission *mission);

/// Takes a vehicle's estimate.
void vigil_hear(Vigil *vigil, Mission *mission, int vehicle, const Subject *subject);

/// Records the track up to the mission's present time, and the finding or losing of the subject.
void vigil_record(Vigil *vigil, Mission *mission);

/// Notes a way in which the task falls short, unless one has been noted, and releases the text.
void vigil_complain(const Vigil *vigil, Mission *mission, char *text);

/// Completes the task's log, once the flights are known.
void vigil_judge(const Vigil *vigil, Mission *mission);
