#include "proto/network/uplink.h"

#include "proto/endpoint.h"
#include "proto/network/key.h"
#include "proto/network/socket.h"

#include <zmq.h>

#define LEAST_PATIENCE 2.0 // s of silence before a second line is dialled
#define MOST_PATIENCE 8.0  // s, on a link whose handshake was slow
#define REDIAL 0.25        // s after a call that failed
#define CONNECTING 3000 // ms for TCP to connect, before it starts afresh and so stops backing off

typedef struct Call {
    void *socket, *watch; // NULL if there is no call
    double answered;      // s, when TCP connected
    int descriptor;       // of that connection
} Call;

struct Uplink {
    void *context;
    char *endpoint;
    bool keyed;
    Key secret, coordinator;
    Call line;       // in use
    Call spare;      // being made
    double heard;    // s, when the line last spoke
    double patience; // s
    double redial;   // s, before which no call is made
    Bytes bytes;     // the telegram being sent or received
};

static bool read_keys(Uplink *uplink, const UplinkOptions *options, Error *error)
{
    uplink->keyed = options->key || options->coordinator_key;
    if (!endpoint_check(options->endpoint, error))
        return FAIL_WITHIN(error, "--coordinator");
    if (!uplink->keyed)
        return endpoint_check_local(options->endpoint, NULL) ||
               FAIL(error, "%s is beyond loopback, so --key and --coordinator-key are needed",
                    options->endpoint);
    if (!options->key || !options->coordinator_key)
        return FAIL(error, "--key and --coordinator-key go together");
    return key_load(options->key, &uplink->secret, error) &&
           (key_parse(options->coordinator_key, &uplink->coordinator, error) ||
            FAIL_WITHIN(error, "--coordinator-key"));
}

Uplink *uplink_open(const UplinkOptions *options, Error *error)
{
    Uplink *uplink = memory_allocate(1, sizeof *uplink);
    if (!read_keys(uplink, options, error)) {
        free(uplink);
        return NULL;
    }
    uplink->endpoint = text_copy(options->endpoint);
    uplink->context = zmq_ctx_new();
    return uplink;
}

static void hang_up(Call *call)
{
    socket_close(call->socket, call->watch);
    *call = (Call){0};
}

void uplink_hang_up(Uplink *uplink)
{
    hang_up(&uplink->line);
    hang_up(&uplink->spare);
}

void uplink_close(Uplink *uplink)
{
    if (!uplink)
        return;
    uplink_hang_up(uplink);
    zmq_ctx_term(uplink->context);
    ARRAY_FREE(&uplink->bytes);
    free(uplink->endpoint);
    free(uplink);
}

static void dial(Uplink *uplink)
{
    Call *call = &uplink->spare;
    call->socket = socket_open(uplink->context, ZMQ_DEALER, uplink->endpoint, TELEGRAM_REPLY_LIMIT,
                               &call->watch);
    if (!call->socket)
        return;
    socket_set(call->socket, ZMQ_CONNECT_TIMEOUT, CONNECTING);

    // No other peer can guess this routing id, and so take what is sent to it.
    Key route;
    key_randomize(&route, sizeof route);
    route.bytes[0] = 1; // those that start with zero are ZeroMQ's own
    zmq_setsockopt(call->socket, ZMQ_ROUTING_ID, &route, sizeof route);

    Key own = key_public(&uplink->secret);
    bool secured =
        !uplink->keyed ||
        (zmq_setsockopt(call->socket, ZMQ_CURVE_SERVERKEY, &uplink->coordinator, KEY_SIZE) == 0 &&
         zmq_setsockopt(call->socket, ZMQ_CURVE_PUBLICKEY, &own, KEY_SIZE) == 0 &&
         zmq_setsockopt(call->socket, ZMQ_CURVE_SECRETKEY, &uplink->secret, KEY_SIZE) == 0);
    if (!secured || zmq_connect(call->socket, uplink->endpoint) != 0)
        hang_up(call);
}

/// Follows the spare call until it fails or becomes the line.
static UplinkNews follow_spare(Uplink *uplink, double now)
{
    Call *call = &uplink->spare;
    for (SocketEvent event; call->socket && socket_event(call->watch, &event);) {
        switch (event.kind) {
        case ZMQ_EVENT_CONNECTED:
            call->answered = now;
            call->descriptor = event.value;
            break;
        case ZMQ_EVENT_HANDSHAKE_SUCCEEDED:
            hang_up(&uplink->line);
            uplink->line = *call;
            uplink->heard = now;
            uplink->patience = fmin(LEAST_PATIENCE + now - call->answered, MOST_PATIENCE);
            *call = (Call){0};
            return UPLINK_CONNECTED;
        case ZMQ_EVENT_HANDSHAKE_FAILED_AUTH:
        case ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL:
        case ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL:
        case ZMQ_EVENT_DISCONNECTED:
            hang_up(call);
            uplink->redial = now + REDIAL;
            return event.kind == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH ? UPLINK_DENIED : UPLINK_GARBLED;
        default:
            break;
        }
    }
    return UPLINK_NOTHING;
}

UplinkNews uplink_step(Uplink *uplink, double now)
{
    // ZeroMQ would mend a broken line unseen, perhaps to another coordinator.
    Call *line = &uplink->line;
    for (SocketEvent event; line->socket && socket_event(line->watch, &event);)
        if (event.kind == ZMQ_EVENT_DISCONNECTED) {
            hang_up(line);
            uplink->redial = now + REDIAL;
        }

    if (line->socket && (now - uplink->heard < uplink->patience ||
                         socket_is_moving(line->descriptor, uplink->patience)))
        hang_up(&uplink->spare);
    else if (!uplink->spare.socket && now >= uplink->redial)
        dial(uplink);
    return follow_spare(uplink, now);
}

const char *uplink_explain(UplinkNews news)
{
    return news == UPLINK_DENIED
               ? "the coordinator does not have this key in its list"
               : "the handshake failed: check --coordinator-key, and that both ends use keys";
}

void uplink_wait(Uplink *uplink, int descriptor, int milliseconds)
{
    zmq_pollitem_t items[] = {
        {.fd = descriptor, .events = ZMQ_POLLIN},
        {.socket = uplink->line.socket, .fd = -1, .events = ZMQ_POLLIN},
        {.socket = uplink->spare.watch, .fd = -1, .events = ZMQ_POLLIN},
    };
    zmq_poll(items, COUNT_OF(items), milliseconds);
}

void uplink_send(Uplink *uplink, const Telegram *telegram)
{
    if (!uplink->line.socket)
        return;
    telegram_encode(telegram, &uplink->bytes);
    if (uplink->bytes.count <= TELEGRAM_LIMIT)
        zmq_send(uplink->line.socket, uplink->bytes.items, (size_t)uplink->bytes.count,
                 ZMQ_DONTWAIT);
}

bool uplink_receive(Uplink *uplink, double now, Telegram *telegram)
{
    bool more;
    while (uplink->line.socket && socket_receive(uplink->line.socket, &uplink->bytes, &more, NULL))
        if (telegram_decode(&uplink->bytes, telegram, NULL)) {
            uplink->heard = now;
            return true;
        }
    return false;
}
