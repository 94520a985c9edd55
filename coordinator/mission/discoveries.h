// Discoveries: the coordinator passes the hazards on to the fleet, and records them.
#pragma once

#include "coordinator/mission/state.h"
#include "core/vision/hazards.h"

typedef struct Discoveries {
    Hazards *hazards;
} Discoveries;

/// Starts with none.
Discoveries discoveries_open(const Outcome *outcome);

/// Broadcasts what this turn's reports have changed, unless the flight is `over`.
bool discoveries_turn(Discoveries *discoveries, Mission *mission, bool over, Error *error);

/// Adds the hazards and their tracks to the outcome, and releases the rest.
void discoveries_close(Discoveries *discoveries, Outcome *outcome);
