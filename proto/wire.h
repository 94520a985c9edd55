// The wire: one ZeroMQ socket. Those for control messages never drop one for want of room.
//
// The coordinator's is a ROUTER. Each port's is a DEALER, whose routing id is the number of its
// address in decimal and whose first message is empty. The coordinator puts a frame before each
// message, with the position of the bulletin ring at the time.
#pragma once

#include "core/base/error.h"
#include "proto/bytes.h"

/// Zeroed, it is closed.
typedef struct Wire {
    void *context, *socket;
} Wire;

/// An encoded message and what travels with it.
typedef struct Packet {
    int number;    // of the port's address, or -1 if its routing id is not a number
    uint64_t mark; // towards a port: the position after the bulletins that come before it
    Bytes bytes;
} Packet;

/// Listens on an abstract socket with a random name, which only this user can connect to. On
/// success the caller frees `endpoint`.
bool wire_listen(Wire *wire, char **endpoint, Error *error);

/// Connects as the address with this number.
bool wire_connect(Wire *wire, const char *endpoint, int number, Error *error);

/// Connects to somebody else's ROUTER, now or whenever it appears. Its queues are short, and
/// closing waits a moment for the last message to leave.
bool wire_connect_outside(Wire *wire, const char *endpoint, Error *error);

/// Closes it, whether or not it could be opened. Messages that are still queued are dropped.
void wire_close(Wire *wire);

/// Whether a message arrives within `milliseconds`.
bool wire_poll(Wire wire, int milliseconds);

/// Queues a message of one frame, and is false if there is no room within `milliseconds`.
bool wire_offer(Wire wire, const Bytes *bytes, int milliseconds);

/// Waits for a message. Fails, having taken all of it, unless it is one frame.
bool wire_receive(Wire wire, Bytes *bytes, Error *error);

/// Sends from the coordinator. Fails if that port is not connected.
bool wire_send_to_port(Wire wire, const Packet *packet, Error *error);

/// Waits for a packet from any port.
bool wire_receive_from_port(Wire wire, Packet *packet, Error *error);

/// Sends from a port.
bool wire_send_to_hub(Wire wire, const Bytes *bytes, Error *error);

/// Waits for a packet from the coordinator.
bool wire_receive_from_hub(Wire wire, Packet *packet, Error *error);
