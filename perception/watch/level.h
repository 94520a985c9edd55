// The level: how far above the cue's height the subject is.
//
// One camera cannot tell height from range, and a filter that is left to try drifts away along the
// ray. So the fuser is given a firm surface, and that is moved only on the word of two vehicles
// whose rays keep crossing at one height.
#pragma once

#include "core/fleet/watch.h"
#include "perception/fusion/bearing.h"

#define LEVEL_CROSSINGS 21 // that a height is judged from

/// Where two vehicles' rays crossed.
typedef struct Crossing {
    double time; // s
    double lift; // m above the cue
} Crossing;

/// Zeroed, it has the subject at the cue's height.
typedef struct Level {
    double lift;    // m above the cue; it changes smoothly, so that the tracks can follow
    double goal;    // m, that it is moving to
    double agreed;  // s, until when two vehicles are taken to agree with the estimate
    Bearing anchor; // the latest that was of the subject; its sigma is 0 if there is none
    Crossing crossings[LEVEL_CROSSINGS]; // the latest, in a ring
    long count;                          // of crossings, ever
} Level;

/// Takes any bearing, while the subject is held. `own` says that it passes through the estimate.
void level_take(Level *level, const Bearing *bearing, bool own, const Subject *subject, Vec3 cue);

/// Moves the lift, for one tick that ends at `now`.
void level_step(Level *level, double now);
