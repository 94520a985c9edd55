// The simulation: every craft and camera of a mission, stepped in lockstep with the other
// processes.
#pragma once

#include "proto/conductor.h"
#include "sim/camera/imager.h"
#include "sim/craft.h"

/// One vehicle and what goes with it.
typedef struct Simulated {
    Craft *craft;
    ARRAY(Imager *) imagers;  // one for each camera
    ReservationArray courses; // that its agent has given it, from the one being flown on
    uint64_t cursor;          // in the lane of courses
    uint64_t commands;        // how many its agent has given
    int unrenewed;            // ticks since the last
    Vec3 position; // m, where it truly was on its latest tick aloft; NAN before the first
    Flight unsent; // true samples since the last batch
} Simulated;

/// Zeroed, it waits to be set up. It must not move after that, since the imagers point into it.
typedef struct Simulation {
    Setup setup;
    ARRAY(Simulated) fleet; // one for each vehicle
    Conductor conductor;
    int befallen;         // how many of the incidents have happened
    IncidentArray news;   // for the coordinator, in this tick
    double deserted;      // s, the latest time at which a vehicle was there or out of reach
    Bytes record;         // the course being read
    CompanionArray aloft; // the vehicles that cameras may see at this tick
    FrameArray frames;    // of the vehicle in hand
} Simulation;

/// Takes a setup over, leaving it zeroed, and puts every vehicle at time zero.
bool simulation_set_up(Simulation *simulation, Port *port, Setup *setup, Error *error);

/// Runs one tick. `state` is the
/// simulation.
bool simulation_step(void *state, Port *port, Error *error);

/// Releases what a simulation owns.
void simulation_free(Simulation *simulation);
