// The tracking tasks of a mission: calling vehicles to them, relieving them, and their orders.
#pragma once

#include "coordinator/mission/watch/vigil.h"

typedef struct Watches {
    VigilArray vigils;  // one for each task
    double next_muster; // s
} Watches;

/// Gives each task a vigil, and a log in the outcome.
Watches watches_open(const Mission *mission);

/// Takes a vehicle's estimate, or refuses one of a task that the mission does not have.
void watches_hear(Watches *watches, Mission *mission, int vehicle, const Subject *subject);

/// Takes a turn, before targets are reassigned. Nothing is sent once the flight is `over`.
bool watches_turn(Watches *watches, Mission *mission, bool over, Error *error);

/// Until when the tasks keep the mission going, in seconds.
double watches_end_time(const Watches *watches, const Mission *mission);

/// Completes the logs after a flight, and releases what the watches own.
void watches_close(Watches *watches, Mission *mission);

/// For a mission that is not flown: logs the vehicles that a flight would call.
void watches_foresee(Mission *mission);
