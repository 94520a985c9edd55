// The gate: the listening socket. It admits connections by their keys, and says of every message
// whose key it came under.
#pragma once

#include "coordinator/gateway/permits.h"
#include "coordinator/process/venue.h"
#include "proto/network/crier.h"
#include "proto/network/telegram.h"

#define ROUTE_SIZE 255 // bytes, the most that ZeroMQ allows

/// Names a connection, so that it can be answered. Its peer chooses it, so it proves nothing.
typedef struct Route {
    uint8_t size; // bytes; 0 names none
    uint8_t bytes[ROUTE_SIZE];
} Route;

/// Where a message came from.
typedef struct Caller {
    Route route;
    int permit; // the index of its authenticated key, or -1 if the gate has no keys
} Caller;

typedef struct Gate {
    PermitArray permits; // none if there are no keys
    Crier refusals;
    void *context, *socket, *watch;
    void *porter; // the socket on which ZeroMQ asks whether to admit a key
    Bytes scratch;
} Gate;

/// Reads the keys and listens. Close the gate even if this fails.
bool gate_open(Gate *gate, const Venue *venue, FILE *log, Error *error);

/// Stops listening, and releases what the gate owns.
void gate_close(Gate *gate);

/// Waits up to `milliseconds` for a message, and deals with those who are connecting.
void gate_wait(Gate *gate, int milliseconds);

/// Takes the next message, or is false if there is none. One of several frames is left empty.
bool gate_receive(Gate *gate, Caller *caller, Bytes *bytes);

/// Sends a telegram, or drops it if the connection is gone or its queue is full.
void gate_send(Gate *gate, const Route *route, const Telegram *telegram);

/// Whether two messages came on the same connection.
bool caller_matches(const Caller *a, const Caller *b);
