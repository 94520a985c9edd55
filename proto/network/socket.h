// What the ZeroMQ sockets at both ends of the network share.
#pragma once

#include "proto/bytes.h"

#include <stdbool.h>

/// Something that has happened to one of a socket's connections.
typedef struct SocketEvent {
    int kind;  // a ZMQ_EVENT
    int value; // for most kinds, the connection's descriptor
} SocketEvent;

/// Makes a socket for an endpoint, with bounded queues, that drops a connection on which a frame
/// has more than `limit` bytes. `watch` is set to a socket of its events. NULL on failure.
void *socket_open(void *context, int type, const char *endpoint, int limit, void **watch);

/// Closes a socket and its watch, or does nothing for NULL.
void socket_close(void *socket, void *watch);

/// Sets an option that is an int.
void socket_set(void *socket, int option, int value);

/// Takes the next event, or is false if there is none. A TCP socket that it names as listening or
/// connected is tuned for a lossy link.
bool socket_event(void *watch, SocketEvent *event);

/// Whether a long message has made headway on a TCP connection, either way, in the last `seconds`.
bool socket_is_moving(int descriptor, double seconds);

/// Takes the next frame, or is false if there is none. `more` is whether its message has another.
/// If `user` is given, it is set to the number that the connection was admitted under, or to -1.
bool socket_receive(void *socket, Bytes *frame, bool *more, int *user);
