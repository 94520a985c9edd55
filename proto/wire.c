#include "proto/wire.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <zmq.h>

#define OUTSIDE_QUEUE 64   // messages each way, beyond which the sender has to wait or give up
#define OUTSIDE_LINGER 250 // ms
#define OUTSIDE_RETRY 20   // ms between attempts to connect

static bool failure(const char *action, Error *error)
{
    return FAIL(error, "cannot %s: %s", action, zmq_strerror(zmq_errno()));
}

static bool set_option(Wire wire, int option, int value)
{
    return zmq_setsockopt(wire.socket, option, &value, sizeof value) == 0;
}

bool wire_connect_outside(Wire *wire, const char *endpoint, Error *error)
{
    wire->context = zmq_ctx_new();
    wire->socket = wire->context ? zmq_socket(wire->context, ZMQ_DEALER) : NULL;
    if (!wire->socket || !set_option(*wire, ZMQ_SNDHWM, OUTSIDE_QUEUE) ||
        !set_option(*wire, ZMQ_RCVHWM, OUTSIDE_QUEUE) ||
        !set_option(*wire, ZMQ_LINGER, OUTSIDE_LINGER) ||
        !set_option(*wire, ZMQ_RECONNECT_IVL, OUTSIDE_RETRY) ||
        !set_option(*wire, ZMQ_IPV6, strstr(endpoint, "://[") != NULL) ||
        zmq_connect(wire->socket, endpoint) != 0)
        return failure("connect", error);
    return true;
}

void wire_close(Wire *wire)
{
    if (wire->socket)
        zmq_close(wire->socket);
    while (wire->context && zmq_ctx_term(wire->context) != 0 && zmq_errno() == EINTR)
        continue;
    *wire = (Wire){0};
}

bool wire_poll(Wire wire, int milliseconds)
{
    zmq_pollitem_t item = {.socket = wire.socket, .events = ZMQ_POLLIN};
    return zmq_poll(&item, 1, milliseconds) > 0;
}

/// Receives a frame, which must be the last of its message.
static bool receive_frame(Wire wire, Bytes *bytes, Error *error)
{
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    while (zmq_msg_recv(&frame, wire.socket, 0) < 0)
        if (zmq_errno() != EINTR)
            return failure("receive a message", error);

    bool expected = zmq_msg_more(&frame) == 0 && zmq_msg_size(&frame) < INT_MAX;
    if (expected) {
        bytes_resize(bytes, zmq_msg_size(&frame));
        memcpy(bytes->items, zmq_msg_data(&frame), zmq_msg_size(&frame));
    }
    zmq_msg_close(&frame);
    return expected || FAIL(error, "a message is wrongly framed");
}

bool wire_offer(Wire wire, const Bytes *bytes, int milliseconds)
{
    if (!set_option(wire, ZMQ_SNDTIMEO, milliseconds))
        return false;
    while (zmq_send(wire.socket, bytes->items, (size_t)bytes->count, 0) < 0)
        if (zmq_errno() != EINTR)
            return false;
    return true;
}

static bool has_more(Wire wire)
{
    int more = 0;
    return zmq_getsockopt(wire.socket, ZMQ_RCVMORE, &more, &(size_t){sizeof more}) == 0 && more;
}

bool wire_receive(Wire wire, Bytes *bytes, Error *error)
{
    if (receive_frame(wire, bytes, error))
        return true;
    while (has_more(wire))
        receive_frame(wire, bytes, NULL);
    return false;
}
