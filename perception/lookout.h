// The lookout: one vehicle's perceiver, and what it has to tell the other processes in each turn.
#pragma once

#include "perception/perceiver.h"
#include "proto/port.h"

/// Zeroed, it waits to be briefed.
typedef struct Lookout {
    Perceiver *perceiver;
    SightingArray sightings;  // its own in this turn, to be shared
    TrackReportArray reports; // those due in this turn
    bool flown;               // its vehicle has been aloft
} Lookout;

/// Takes a turn, once its frames and the others' sightings have been dispatched. `state` is the
/// lookout.
bool lookout_step(void *state, Port *port, Error *error);

/// Releases what a lookout owns.
void lookout_free(Lookout *lookout);
