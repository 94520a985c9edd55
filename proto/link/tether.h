// The tether: a port's end of its line, with the simulated radio if its vehicle has one.
#pragma once

#include "proto/link/digest.h"
#include "proto/link/line.h"
#include "proto/link/radio.h"

typedef struct Tether {
    Board board;
    Address address;
    Channel channel;
    uint64_t cursor; // in the lane from the coordinator
    bool in_turns;   // the lockstep wakes the coordinator, and the radio may fail
    bool estranged;  // something has been lost, so the process should greet the coordinator
    bool pressing;   // the coordinator is waiting for the next packet
    Radio up, down;
    Random *random; // for the radio
    Digest digest;
    Bytes record; // the packet or message in hand
} Tether;

/// Makes the end of the process at `address`, and ignores what was sent to its earlier lives.
Tether tether_make(Board board, Address address);

/// Releases what a tether owns.
void tether_free(Tether *tether);

/// Queues a message. It leaves at once, or on the radio with the next flush. If the backlog is
/// full, that is dropped first. Fails if the message alone is too large.
bool tether_send(Tether *tether, const Message *message, Error *error);

/// Takes the next message that has come, and is false if there is none.
bool tether_receive(Tether *tether, Bytes *message);

/// Sends the packets that are due, and has the coordinator woken if it needs them.
void tether_flush(Tether *tether);

/// Once the flight is over, sets the simulated radio aside, so that all that it has kept back
/// reaches the coordinator's last turn, as a log does after landing.
void tether_land(Tether *tether);

/// Whether the coordinator has acknowledged all that there is to say.
bool tether_is_settled(const Tether *tether);

/// The seconds that an answer should be allowed.
double tether_round_trip(const Tether *tether);
