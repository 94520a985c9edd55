#include "proto/network/socket.h"

#include "proto/network/key.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/ioctl.h>
#include <zmq.h>

#define QUEUE 128              // messages each way on a connection
#define SEND_BUFFER (64 << 10) // bytes in the kernel: more would only wait there and grow stale
#define BULK 4096              // bytes waiting to leave that are more than pings
#define HANDSHAKE 10000        // ms
#define ABANDON 30             // s, after which a connection that answers nothing is closed
#define LONGEST_BACKOFF 1000   // ms between TCP's retransmissions

#ifndef TCP_RTO_MAX_MS
#define TCP_RTO_MAX_MS 44 // since Linux 6.15
#endif

void socket_set(void *socket, int option, int value)
{
    zmq_setsockopt(socket, option, &value, sizeof value);
}

static void configure(void *socket, const char *endpoint, int64_t limit)
{
    zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &limit, sizeof limit);
    socket_set(socket, ZMQ_IPV6, strchr(endpoint, '[') != NULL);
    socket_set(socket, ZMQ_LINGER, 0);
    socket_set(socket, ZMQ_SNDHWM, QUEUE);
    socket_set(socket, ZMQ_RCVHWM, QUEUE);
    socket_set(socket, ZMQ_SNDBUF, SEND_BUFFER);
    socket_set(socket, ZMQ_HANDSHAKE_IVL, HANDSHAKE);

    // The kernel clears away dead connections. ZeroMQ's own heartbeats would also end live ones,
    // while a long message is on its way.
    socket_set(socket, ZMQ_TCP_MAXRT, ABANDON * 1000);
    socket_set(socket, ZMQ_TCP_KEEPALIVE, 1);
    socket_set(socket, ZMQ_TCP_KEEPALIVE_IDLE, ABANDON / 2);
    socket_set(socket, ZMQ_TCP_KEEPALIVE_INTVL, 1);
}

void *socket_open(void *context, int type, const char *endpoint, int limit, void **watch)
{
    void *socket = zmq_socket(context, type);
    if (!socket)
        return NULL;
    configure(socket, endpoint, limit);

    // An address is not free again at once, so each watch has its own.
    Key nonce;
    key_randomize(&nonce, sizeof nonce);
    char *name = text_format("inproc://%s", key_text(&nonce).digits);
    *watch = zmq_socket(context, ZMQ_PAIR);
    if (*watch)
        socket_set(*watch, ZMQ_RCVHWM, 0); // a full watch would block ZeroMQ's thread
    bool watched = *watch && zmq_socket_monitor(socket, name, ZMQ_EVENT_ALL) == 0 &&
                   zmq_connect(*watch, name) == 0;
    free(name);
    if (watched)
        return socket;
    socket_close(socket, *watch);
    return NULL;
}

void socket_close(void *socket, void *watch)
{
    if (!socket)
        return;
    zmq_socket_monitor(socket, NULL, 0);
    zmq_close(socket);
    if (watch)
        zmq_close(watch);
}

/// TCP takes loss for congestion, and doubles its wait each time. On a radio it should not. A
/// kernel that lacks these options ignores them, and accepted connections inherit them.
static void tune(int descriptor)
{
    setsockopt(descriptor, IPPROTO_TCP, TCP_THIN_LINEAR_TIMEOUTS, &(int){1}, sizeof(int));
    setsockopt(descriptor, IPPROTO_TCP, TCP_RTO_MAX_MS, &(int){LONGEST_BACKOFF}, sizeof(int));
}

bool socket_event(void *watch, SocketEvent *event)
{
    // The first frame has the kind and the value; the second, an address.
    uint16_t kind;
    uint8_t frame[sizeof kind + sizeof event->value];
    if (zmq_recv(watch, frame, sizeof frame, ZMQ_DONTWAIT) < 0)
        return false;
    memcpy(&kind, frame, sizeof kind);
    memcpy(&event->value, frame + sizeof kind, sizeof event->value);
    event->kind = kind;
    zmq_recv(watch, frame, sizeof frame, ZMQ_DONTWAIT);
    if (kind == ZMQ_EVENT_LISTENING || kind == ZMQ_EVENT_CONNECTED)
        tune(event->value);
    return true;
}

bool socket_is_moving(int descriptor, double seconds)
{
    struct tcp_info info;
    int waiting;
    if (getsockopt(descriptor, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info}) != 0 ||
        ioctl(descriptor, TIOCOUTQ, &waiting) != 0)
        return false;
    return info.tcpi_last_data_recv < 1000 * seconds ||
           (waiting > BULK && info.tcpi_last_ack_recv < 1000 * seconds);
}

bool socket_receive(void *socket, Bytes *frame, bool *more, int *user)
{
    zmq_msg_t part;
    zmq_msg_init(&part);
    bool received = zmq_msg_recv(&part, socket, ZMQ_DONTWAIT) >= 0;
    bytes_resize(frame, zmq_msg_size(&part));
    if (frame->count > 0)
        memcpy(frame->items, zmq_msg_data(&part), zmq_msg_size(&part));
    *more = received && zmq_msg_more(&part);
    if (user) {
        const char *name = zmq_msg_gets(&part, "User-Id");
        *user = name && *name ? (int)strtol(name, NULL, 10) : -1;
    }
    zmq_msg_close(&part);
    return received;
}
