// The wire: one ZeroMQ socket, connected to a program that is no part of Skein.
#pragma once

#include "core/base/error.h"
#include "proto/bytes.h"

/// Zeroed, it is closed.
typedef struct Wire {
    void *context, *socket;
} Wire;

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
