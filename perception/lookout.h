// The lookout: all of one vehicle's perception, and what it tells the other processes in each turn.
#pragma once

#include "perception/intruders/sentinel.h"
#include "perception/perceiver.h"
#include "perception/recognition/recogniser.h"
#include "perception/watch/watcher.h"
#include "proto/port.h"

/// Zeroed, it waits to be briefed. It must not be moved afterwards.
typedef struct Lookout {
    PerceptionBriefing briefing;
    Recogniser *recogniser;   // of what is known already
    Perceiver *perceiver;     // of obstacles
    Sentinel *sentinel;       // of intruders
    Watcher watcher;          // of the subject of a tracking task
    SightingArray sightings;  // its own in this turn, to be shared
    TrackReportArray reports; // those due in this turn
    IntruderArray intruders;  // the news of them that is due in this turn
    bool stepped;             // it has had a turn
    bool flown;               // its vehicle has been aloft
} Lookout;

/// Takes over a briefing.
void lookout_brief(Lookout *lookout, PerceptionBriefing *briefing);

/// Takes one of the vehicle's own frames. Fails, changing nothing, on a malformed one.
bool lookout_see(Lookout *lookout, const Frame *frame, Error *error);

/// Takes another vehicle's sighting. Fails, changing nothing, on a malformed one.
bool lookout_hear(Lookout *lookout, const Sighting *sighting, Error *error);

/// Takes a turn, once its frames and the others' sightings have been dispatched. `state` is the
/// lookout.
bool lookout_step(void *state, Port *port, Error *error);

/// Greets the coordinator after a restart of either. `state` is the lookout.
bool lookout_greet(void *state, Port *port, Error *error);

/// Releases what a lookout owns.
void lookout_free(Lookout *lookout);
