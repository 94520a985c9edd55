#include "coordinator/gateway/gate.h"

#include "proto/endpoint.h"
#include "proto/network/socket.h"

#include <string.h>
#include <sys/stat.h>
#include <zmq.h>

#define PORTER "inproc://zeromq.zap.01" // fixed by ZeroMQ's authentication protocol, ZAP
#define LOCALHOST "tcp://localhost:"
#define KNOCKS 64 // connections dealt with at a time, so that a crowd does not hold up the fleet

/// The frames of a ZAP request.
enum {
    ZAP_VERSION,
    ZAP_ID,
    ZAP_DOMAIN,
    ZAP_ADDRESS,
    ZAP_ROUTE,
    ZAP_MECHANISM,
    ZAP_KEY,
    ZAP_FRAMES
};

static bool check_venue(const Venue *venue, Error *error)
{
    if (!endpoint_check(venue->listen, error))
        return FAIL_WITHIN(error, "--listen");
    if (!venue->key != !venue->allowed)
        return FAIL(error, "--key and --allow go together");
    if (!venue->key && !endpoint_check_local(venue->listen, NULL))
        return FAIL(error, "%s is beyond loopback, so --key and --allow are needed", venue->listen);

    // ZeroMQ would delete whatever has the name of an ipc socket.
    const char *file = endpoint_file(venue->listen);
    struct stat status;
    return !file || lstat(file, &status) != 0 || S_ISSOCK(status.st_mode) ||
           FAIL(error, "--listen: %s exists, and is not a socket", file);
}

/// With no porter ZeroMQ admits every key, so the porter is in place before the gate listens.
static bool secure(Gate *gate, const Venue *venue, Error *error)
{
    Key secret;
    if (!key_load(venue->key, &secret, error) ||
        !permits_load(venue->allowed, &gate->permits, error))
        return false;
    gate->porter = zmq_socket(gate->context, ZMQ_REP);
    return (gate->porter && zmq_bind(gate->porter, PORTER) == 0 &&
            zmq_setsockopt(gate->socket, ZMQ_ZAP_DOMAIN, "skein", strlen("skein")) == 0 &&
            zmq_setsockopt(gate->socket, ZMQ_CURVE_SERVER, &(int){1}, sizeof(int)) == 0 &&
            zmq_setsockopt(gate->socket, ZMQ_CURVE_SECRETKEY, &secret, KEY_SIZE) == 0) ||
           FAIL(error, "cannot set up CURVE: %s", zmq_strerror(zmq_errno()));
}

/// ZeroMQ listens on an address or an interface, and does not look names up.
static bool listen_on(Gate *gate, const char *endpoint, Error *error)
{
    char *address = strncmp(endpoint, LOCALHOST, strlen(LOCALHOST)) == 0
                        ? text_format("tcp://127.0.0.1:%s", endpoint + strlen(LOCALHOST))
                        : text_copy(endpoint);
    bool bound = zmq_bind(gate->socket, address) == 0 ||
                 FAIL(error, "cannot listen on %s: %s", endpoint, zmq_strerror(zmq_errno()));
    free(address);
    return bound;
}

bool gate_open(Gate *gate, const Venue *venue, FILE *log, Error *error)
{
    *gate = (Gate){.refusals = {.file = log, .name = "skein"}, .context = zmq_ctx_new()};
    if (!check_venue(venue, error))
        return false;
    gate->socket =
        socket_open(gate->context, ZMQ_ROUTER, venue->listen, TELEGRAM_LIMIT, &gate->watch);
    if (!gate->socket)
        return FAIL(error, "cannot make a socket: %s", zmq_strerror(zmq_errno()));
    return (!venue->key || secure(gate, venue, error)) && listen_on(gate, venue->listen, error);
}

void gate_close(Gate *gate)
{
    socket_close(gate->socket, gate->watch);
    if (gate->porter) {
        socket_set(gate->porter, ZMQ_LINGER, 0);
        zmq_close(gate->porter);
    }
    if (gate->context)
        zmq_ctx_term(gate->context);
    permits_free(&gate->permits);
    ARRAY_FREE(&gate->scratch);
    *gate = (Gate){0};
}

/// The permit of the key in a ZAP request, or -1.
static int judge(Gate *gate, const Bytes frames[ZAP_FRAMES])
{
    Key key;
    if (frames[ZAP_KEY].count != KEY_SIZE)
        return -1;
    memcpy(&key, frames[ZAP_KEY].items, KEY_SIZE);
    int permit = permits_find(&gate->permits, &key);
    if (permit < 0)
        crier_say(&gate->refusals, "refused the key %s from %.*s: it is not in the list",
                  key_text(&key).digits, frames[ZAP_ADDRESS].count,
                  frames[ZAP_ADDRESS].count > 0 ? (const char *)frames[ZAP_ADDRESS].items : "");
    return permit;
}

/// Answers one ZAP request, or is false if there is none. ZeroMQ puts the user's name in the
/// answer, here the permit's index, on every message that the connection brings.
static bool answer_knock(Gate *gate)
{
    Bytes frames[ZAP_FRAMES] = {0};
    int count = 0;
    for (bool more = true; more; count++)
        if (!socket_receive(gate->porter, count < ZAP_FRAMES ? &frames[count] : &gate->scratch,
                            &more, NULL))
            break;

    if (count > 0) {
        int permit = judge(gate, frames);
        char *user = text_format("%d", permit);
        zmq_send(gate->porter, "1.0", strlen("1.0"), ZMQ_SNDMORE);
        zmq_send(gate->porter, frames[ZAP_ID].items, (size_t)frames[ZAP_ID].count, ZMQ_SNDMORE);
        zmq_send(gate->porter, permit >= 0 ? "200" : "400", strlen("200"), ZMQ_SNDMORE);
        zmq_send(gate->porter, "", 0, ZMQ_SNDMORE);
        zmq_send(gate->porter, user, strlen(user), ZMQ_SNDMORE);
        zmq_send(gate->porter, "", 0, 0);
        free(user);
    }
    for (int i = 0; i < ZAP_FRAMES; i++)
        ARRAY_FREE(&frames[i]);
    return count > 0;
}

void gate_wait(Gate *gate, int milliseconds)
{
    zmq_pollitem_t items[] = {
        {.socket = gate->socket, .events = ZMQ_POLLIN},
        {.socket = gate->porter, .fd = -1, .events = ZMQ_POLLIN},
    };
    zmq_poll(items, COUNT_OF(items), milliseconds);
    for (int i = 0; gate->porter && i < KNOCKS && answer_knock(gate); i++)
        continue;
    for (SocketEvent event; socket_event(gate->watch, &event);)
        if (event.kind == ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL)
            crier_say(&gate->refusals, "refused a connection whose handshake failed: it has the "
                                       "wrong coordinator's key, or only one end uses keys");
}

bool gate_receive(Gate *gate, Caller *caller, Bytes *bytes)
{
    bool more;
    if (!socket_receive(gate->socket, bytes, &more, NULL))
        return false;
    caller->route.size = (uint8_t)bytes->count;
    memcpy(caller->route.bytes, bytes->items, caller->route.size);
    socket_receive(gate->socket, bytes, &more, &caller->permit);
    while (more && socket_receive(gate->socket, bytes, &more, NULL))
        bytes->count = 0;

    // A peer can put a name on its own messages, but the porter's takes precedence.
    if (!gate->porter)
        caller->permit = -1;
    return !gate->porter || (caller->permit >= 0 && caller->permit < gate->permits.count);
}

void gate_send(Gate *gate, const Route *route, const Telegram *telegram)
{
    telegram_encode(telegram, &gate->scratch);
    if (zmq_send(gate->socket, route->bytes, route->size, ZMQ_SNDMORE | ZMQ_DONTWAIT) >= 0)
        zmq_send(gate->socket, gate->scratch.items, (size_t)gate->scratch.count, ZMQ_DONTWAIT);
}

bool caller_matches(const Caller *a, const Caller *b)
{
    return a->permit == b->permit && a->route.size == b->route.size &&
           memcmp(a->route.bytes, b->route.bytes, a->route.size) == 0;
}
