// Sight: what the vehicle's own perception has found, which reaches its agent with no radio.
//
// On a good link the coordinator's bulletins say the same as soon, so this counts only on a slow
// one.
#pragma once

#include "agent/picture.h"
#include "core/vision/hazards.h"

/// Zeroed, it has seen nothing.
typedef struct Sight {
    Hazards *merger; // NULL until there is a track
    HazardArray hazards;
    IntruderArray intruders;
    Subject subject;             // the latest estimate
    bool changed;                // since it was last heeded
    bool heeded;                 // it counts, at present
    HazardArray all_hazards;     // while it counts, the picture's and these
    IntruderArray all_intruders; // likewise
} Sight;

/// Takes a message that the perception of a vehicle, by index, has passed. Other kinds are ignored.
void sight_hear(Sight *sight, int vehicle, const Message *message);

/// Takes a turn. If `heeded`, adds what it has to the picture's findings, and marks the picture as
/// changed when that has.
void sight_step(Sight *sight, Picture *picture, double now, bool heeded);

/// Releases what a sight owns.
void sight_free(Sight *sight);
