// The cabin: a vehicle's own board, with the agent and the perception that run on it.
#pragma once

#include "proto/conductor.h"
#include "proto/network/crier.h"
#include "proto/network/uplink.h"
#include "proto/process/children.h"

#define CABIN_CREW 2 // processes: the agent, and then perception

/// Zeroed, it is closed. Its `children` are opened and closed by its owner, as they also take the
/// signals.
typedef struct Cabin {
    Conductor conductor; // has the board
    Children children;
    int vehicle;                // index
    bool dismissed;             // the coordinator has told the agent to stop
    double revival[CABIN_CREW]; // s on the steady clock at which to restart each; or 0
    uint64_t up[CABIN_CREW];    // cursors of their lanes to the coordinator
    uint64_t course, sightings; // cursors
    Bytes record;               // what is being carried
} Cabin;

/// Makes the board and starts the agent, and perception too if `detector` is not NULL.
bool cabin_open(Cabin *cabin, const Welcome *welcome, const char *detector, Error *error);

/// Releases the board.
void cabin_close(Cabin *cabin);

/// Whether it has a board.
bool cabin_is_open(const Cabin *cabin);

/// Restarts the processes that have died.
void cabin_tend(Cabin *cabin, double now, Crier *crier);

/// Puts a packet, or another vehicle's sightings, on the board.
void cabin_deliver(Cabin *cabin, const Telegram *telegram);

/// Takes the next packet or sightings for the gateway, or is false if there is none. The telegram
/// borrows its payload until the next call on the cabin.
bool cabin_collect(Cabin *cabin, Telegram *telegram);

/// Takes the agent's next course as a Reserved message, or is false if there is none.
bool cabin_next_course(Cabin *cabin, Message *message);

/// Shows the processes the vehicle's state, and gives them a turn at its time.
void cabin_beat(Cabin *cabin, const Telemetry *telemetry);
