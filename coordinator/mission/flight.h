// The coordinator in flight: it keeps the ledger, passes on hazards, and records what happens.
#pragma once

#include "coordinator/mission/hazards.h"
#include "coordinator/mission/state.h"

/// A proposal that the ledger has accepted, until its agent confirms it.
typedef struct Offer {
    int vehicle; // index
    int serial;
    double switch_time; // s
    bool emergency;
} Offer;

typedef struct Tower {
    Mission *mission;
    double time; // s, of the turn in hand
    Hazards *hazards;
    int known_hazards; // the highest id that has been broadcast
    ARRAY(Offer) offers;
    int finished; // how many vehicles have
} Tower;

/// Launches a fleet that has its plans, and follows it until the flight is over.
bool flight_follow(Mission *mission, Error *error);
