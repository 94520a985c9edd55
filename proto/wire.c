#include "proto/wire.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>
#include <zmq.h>

#define ID_SIZE 12 // bytes, for any int in decimal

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

static bool open_socket(Wire *wire, int type)
{
    wire->context = zmq_ctx_new();
    wire->socket = wire->context ? zmq_socket(wire->context, type) : NULL;
    return wire->socket && set_option(*wire, ZMQ_LINGER, 0) && set_option(*wire, ZMQ_SNDHWM, 0) &&
           set_option(*wire, ZMQ_RCVHWM, 0);
}

bool wire_listen(Wire *wire, char **endpoint, Error *error)
{
    uint64_t name = 0;
    if (getrandom(&name, sizeof name, 0) != (ssize_t)sizeof name)
        return failure("choose a name for the socket", error);
    char text[64];
    snprintf(text, sizeof text, "ipc://@skein-%016" PRIx64, name);

    // An abstract socket has no file to set permissions on, so peers are checked as they connect.
    uid_t user = geteuid();
    if (!open_socket(wire, ZMQ_ROUTER) || !set_option(*wire, ZMQ_ROUTER_MANDATORY, 1) ||
        !set_option(*wire, ZMQ_BACKLOG, SOMAXCONN) ||
        zmq_setsockopt(wire->socket, ZMQ_IPC_FILTER_UID, &user, sizeof user) != 0 ||
        zmq_bind(wire->socket, text) != 0)
        return failure("open the control socket", error);
    *endpoint = text_copy(text);
    return true;
}

static size_t format_id(int number, char id[ID_SIZE])
{
    return (size_t)snprintf(id, ID_SIZE, "%d", number);
}

static int parse_id(Bytes *id)
{
    ARRAY_PUSH(id, 0);
    char *end = NULL;
    long number = strtol((const char *)id->items, &end, 10);
    return *end == '\0' && id->items[0] != 0 && number >= 0 && number <= INT_MAX ? (int)number : -1;
}

bool wire_connect(Wire *wire, const char *endpoint, int number, Error *error)
{
    char id[ID_SIZE];
    if (!open_socket(wire, ZMQ_DEALER) || !set_option(*wire, ZMQ_PROBE_ROUTER, 1) ||
        zmq_setsockopt(wire->socket, ZMQ_ROUTING_ID, id, format_id(number, id)) != 0 ||
        zmq_connect(wire->socket, endpoint) != 0)
        return failure("connect to the coordinator", error);
    return true;
}

bool wire_connect_outside(Wire *wire, const char *endpoint, Error *error)
{
    if (!open_socket(wire, ZMQ_DEALER) || !set_option(*wire, ZMQ_SNDHWM, OUTSIDE_QUEUE) ||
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

static bool send_frame(Wire wire, const void *data, size_t size, int flags, Error *error)
{
    while (zmq_send(wire.socket, data, size, flags) < 0)
        if (zmq_errno() != EINTR)
            return failure("send a message", error);
    return true;
}

/// Receives a frame, which must be the `last` of its message or not.
static bool receive_frame(Wire wire, Bytes *bytes, bool last, Error *error)
{
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    while (zmq_msg_recv(&frame, wire.socket, 0) < 0)
        if (zmq_errno() != EINTR)
            return failure("receive a message", error);

    bool expected = (zmq_msg_more(&frame) == 0) == last && zmq_msg_size(&frame) < INT_MAX;
    if (expected) {
        bytes_resize(bytes, zmq_msg_size(&frame));
        memcpy(bytes->items, zmq_msg_data(&frame), zmq_msg_size(&frame));
    }
    zmq_msg_close(&frame);
    return expected || FAIL(error, "a message is wrongly framed");
}

bool wire_offer(Wire wire, const Bytes *bytes, int milliseconds)
{
    return set_option(wire, ZMQ_SNDTIMEO, milliseconds) &&
           send_frame(wire, bytes->items, (size_t)bytes->count, 0, NULL);
}

static bool has_more(Wire wire)
{
    int more = 0;
    return zmq_getsockopt(wire.socket, ZMQ_RCVMORE, &more, &(size_t){sizeof more}) == 0 && more;
}

bool wire_receive(Wire wire, Bytes *bytes, Error *error)
{
    if (receive_frame(wire, bytes, true, error))
        return true;
    while (has_more(wire))
        receive_frame(wire, bytes, true, NULL);
    return false;
}

bool wire_send_to_port(Wire wire, const Packet *packet, Error *error)
{
    char id[ID_SIZE];
    return send_frame(wire, id, format_id(packet->number, id), ZMQ_SNDMORE, error) &&
           send_frame(wire, &packet->mark, sizeof packet->mark, ZMQ_SNDMORE, error) &&
           send_frame(wire, packet->bytes.items, (size_t)packet->bytes.count, 0, error);
}

bool wire_receive_from_port(Wire wire, Packet *packet, Error *error)
{
    if (!receive_frame(wire, &packet->bytes, false, error))
        return false;
    packet->number = parse_id(&packet->bytes);
    return receive_frame(wire, &packet->bytes, true, error);
}

bool wire_send_to_hub(Wire wire, const Bytes *bytes, Error *error)
{
    return send_frame(wire, bytes->items, (size_t)bytes->count, 0, error);
}

bool wire_receive_from_hub(Wire wire, Packet *packet, Error *error)
{
    if (!receive_frame(wire, &packet->bytes, false, error))
        return false;
    if (packet->bytes.count != sizeof packet->mark)
        return FAIL(error, "a message has no position among the bulletins");
    memcpy(&packet->mark, packet->bytes.items, sizeof packet->mark);
    return receive_frame(wire, &packet->bytes, true, error);
}
