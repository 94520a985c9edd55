// The watcher: estimates the subject of the tracking task that its vehicle is on, from its own
// sightings and the others'. It does no work while the vehicle is on none.
#pragma once

#include "perception/glimpse.h"
#include "perception/watch/choice.h"
#include "perception/watch/level.h"
#include "proto/message.h"

/// Zeroed, it is on no task.
typedef struct Watcher {
    Fuser *fuser;   // NULL while it is on no task
    int watch;      // index of the task
    WatchTask task; // without its id
    double ordered; // s, the time of the latest order that it has obeyed
    double leave;   // s, when its part ends
    double framed;  // s, when one of its cameras first framed the cue; infinite until then
    Choice choice;
    Level level;
    EstimateArray tracks; // of everything in sight
} Watcher;

/// Takes an order, for any task.
void watcher_obey(Watcher *watcher, const PerceptionBriefing *briefing, const WatchOrder *order);

/// Takes one of the vehicle's own glimpses, from a camera of that range in metres.
void watcher_see(Watcher *watcher, const Glimpse *glimpse, double range);

/// Takes any vehicle's sighting.
void watcher_hear(Watcher *watcher, const Sighting *sighting);

/// Whether a sighting is of the subject, well below the vehicle, and so of no obstacle or intruder.
bool watcher_knows(const Watcher *watcher, const Sighting *sighting);

/// Advances to time `now`. Returns true, with the estimate, if it is on a task.
bool watcher_step(Watcher *watcher, double now, Subject *subject);

/// Releases what a watcher owns, and leaves it on no task.
void watcher_free(Watcher *watcher);
