// The switchboard: the gateway's state, and its work on the board's side.
#pragma once

#include "coordinator/gateway/charter.h"
#include "coordinator/gateway/gate.h"
#include "coordinator/scenario/scenario.h"

#define SEAT_TENURE 3.0   // s for which a silent host keeps its vehicle from any other
#define OPEN_REQUESTS 256 // the latest that can be answered

/// What a peer has sent lately.
typedef struct Usage {
    Throttle telegrams, bytes;
    Throttle rebuffs; // sent back to it
} Usage;

/// The place of one vehicle's host.
typedef struct Seat {
    Caller caller; // the connection that speaks for the vehicle, if one has joined
    uint64_t host; // the number that it joined with
    double heard;  // s on the steady clock
    bool missed;   // its silence has been logged
    bool told;     // it knows that the mission is over
    Usage usage;
    uint64_t down[2];   // cursors: its agent's lane, and its perception's
    uint64_t sightings; // cursor; a simulated vehicle uses only this
} Seat;

/// A request that awaits its answer.
typedef struct Docket {
    uint64_t ticket; // or 0
    Route route;
} Docket;

typedef struct Switchboard {
    const Scenario *scenario;
    Board board;
    Gate gate;
    Charter charter;
    Crier news;
    Seat *seats;   // one for each vehicle
    Usage *usages; // of connections with no seat: one for those with no key, then one for each key
    Docket dockets[OPEN_REQUESTS];
    uint64_t tickets; // the number of the latest
    uint64_t replies; // cursor
    double now;       // s on the steady clock
    Bytes record;     // what is being carried
} Switchboard;

/// Starts listening. It borrows the scenario, and writes to `log` unless that is NULL. Close it
/// even if this fails.
bool switchboard_open(Switchboard *switchboard, const Scenario *scenario, const Venue *venue,
                      FILE *log, Error *error);

/// Stops listening, and releases what it owns.
void switchboard_close(Switchboard *switchboard);

/// Carries what has come, in both directions, without waiting. `now` is the steady clock.
void switchboard_step(Switchboard *switchboard, double now);

/// Whether a vehicle has a host that was heard in the last SEAT_TENURE.
bool switchboard_is_live(const Switchboard *switchboard, int vehicle);
