#include "proto/mavlink/link.h"

#include "core/base/memory.h"
#include "proto/mavlink/device.h"

#include <errno.h>
#include <netdb.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/un.h>
#include <unistd.h>

#define MOST_PEERS 64  // that a listener answers
#define MOST_READS 256 // in one call, so that a flood of rubbish cannot hold up the caller

typedef struct Peer {
    socklen_t size;              // bytes of the address
    struct sockaddr_in6 address; // or the shorter one of IPv4
} Peer;

/// What one read brings. It is also what one link passes to another.
typedef struct Delivery {
    Peer from;           // where a datagram came from
    uint8_t bytes[4096]; // more than a network's datagram holds
} Delivery;

struct MavLink {
    char *address;          // of the device
    MavDevice device;       // its descriptor is -1 while a serial port is unplugged
    int system;             // the only one to hear, or 0
    int hatch;              // the local socket to the other links on its port, or -1
    int readiness;          // the epoll set of the device and the hatch
    char host[NI_MAXHOST];  // of this end, for UDP
    char port[NI_MAXSERV];  // of this end, for UDP
    MavSigner *signer;      // or NULL
    MavParser parser;       // of the deliveries
    Delivery delivery;      // the latest
    const uint8_t *unread;  // the part of it that the parser has not had
    size_t unread_size;     // bytes
    Peer peers[MOST_PEERS]; // the latest to be heard first
    int peer_count;         // of those
};

/// The name of the hatch for a system on this link's port. It is abstract, so it leaves no file.
static struct sockaddr_un hatch_of(const MavLink *link, int system)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    snprintf(name.sun_path + 1, sizeof name.sun_path - 1, "skein-mavlink/%.64s/%.5s/%d", link->host,
             link->port, system);
    return name;
}

static bool watch(const MavLink *link, int descriptor, Error *error)
{
    struct epoll_event event = {.events = EPOLLIN};
    return epoll_ctl(link->readiness, EPOLL_CTL_ADD, descriptor, &event) == 0 ||
           FAIL(error, "cannot wait on %s: %s", link->address, strerror(errno));
}

static bool open_device(MavLink *link, Error *error)
{
    return mav_device_open(link->address, link->signer, link->system != 0, &link->device, error) &&
           watch(link, link->device.descriptor, error);
}

/// Learns the address of this end, and opens the hatch if others may share it.
static bool take_place(MavLink *link, Error *error)
{
    Peer own = {.size = sizeof own.address};
    if (getsockname(link->device.descriptor, (struct sockaddr *)&own.address, &own.size) == 0)
        getnameinfo((struct sockaddr *)&own.address, own.size, link->host, sizeof link->host,
                    link->port, sizeof link->port, NI_NUMERICHOST | NI_NUMERICSERV);
    if (link->device.medium != MAV_UDP_IN || link->system == 0)
        return true;

    struct sockaddr_un name = hatch_of(link, link->system);
    link->hatch = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (link->hatch < 0 || bind(link->hatch, (struct sockaddr *)&name, sizeof name) != 0)
        return FAIL(error, "%s: cannot listen for system %d: %s", link->address, link->system,
                    strerror(errno));
    return watch(link, link->hatch, error);
}

MavLink *mav_link_open(const MavLinkOptions *options, Error *error)
{
    if (options->system < 0 || options->system > UINT8_MAX) {
        error_format(error, "a MAVLink system id is from 1 to 255, not %d", options->system);
        return NULL;
    }
    MavLink *link = memory_allocate(1, sizeof(MavLink));
    link->address = text_copy(options->address);
    link->system = options->system;
    link->device.descriptor = link->hatch = -1;
    link->readiness = epoll_create1(EPOLL_CLOEXEC);
    link->signer = options->signing_key ? memory_allocate(1, sizeof(MavSigner)) : NULL;
    if ((!link->signer || mav_signer_load(link->signer, options->signing_key, error)) &&
        open_device(link, error) && take_place(link, error))
        return link;
    mav_link_close(link);
    return NULL;
}

static void shut(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

void mav_link_close(MavLink *link)
{
    if (!link)
        return;
    shut(&link->device.descriptor);
    shut(&link->hatch);
    shut(&link->readiness);
    if (link->signer)
        sodium_memzero(link->signer, sizeof *link->signer);
    free(link->signer);
    free(link->address);
    free(link);
}

int mav_link_descriptor(const MavLink *link)
{
    return link->readiness;
}

int mav_link_port(const MavLink *link)
{
    return (int)strtol(link->port, NULL, 10);
}

/// A port that has gone, as one on USB does when the autopilot restarts, is opened again.
static ssize_t read_serial(MavLink *link)
{
    if (link->device.descriptor < 0 && !open_device(link, NULL))
        return -1;
    ssize_t size = read(link->device.descriptor, link->delivery.bytes, sizeof link->delivery.bytes);
    if (size > 0)
        return size;
    if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
        epoll_ctl(link->readiness, EPOLL_CTL_DEL, link->device.descriptor, NULL);
        shut(&link->device.descriptor);
    }
    return -1;
}

/// No frame spans two datagrams, so one that is cut short cannot spoil the next.
static ssize_t read_datagram(MavLink *link)
{
    Delivery *delivery = &link->delivery;
    link->parser.pending.size = 0;
    ssize_t size = link->hatch < 0 ? -1 : recv(link->hatch, delivery, sizeof *delivery, 0);
    if (size >= (ssize_t)sizeof(Peer) && delivery->from.size <= sizeof delivery->from.address)
        return size - (ssize_t)sizeof(Peer);
    delivery->from = (Peer){.size = sizeof delivery->from.address};
    return recvfrom(link->device.descriptor, delivery->bytes, sizeof delivery->bytes, 0,
                    (struct sockaddr *)&delivery->from.address, &delivery->from.size);
}

/// Passes a frame to the link that listens for its system, if there is one.
static void pass_on(MavLink *link, MavFrame *frame)
{
    struct sockaddr_un name = hatch_of(link, mav_frame_system(frame));
    struct iovec parts[] = {{&link->delivery.from, sizeof(Peer)}, {frame->bytes, frame->size}};
    struct msghdr message = {
        .msg_name = &name, .msg_namelen = sizeof name, .msg_iov = parts, .msg_iovlen = 2};
    sendmsg(link->hatch, &message, 0);
}

/// Moves the sender of the latest delivery to the front of the peers.
static void remember_peer(MavLink *link)
{
    const Peer *from = &link->delivery.from;
    int at = 0, most = link->system ? 1 : MOST_PEERS;
    while (at < link->peer_count &&
           memcmp(&link->peers[at].address, &from->address, from->size) != 0)
        at++;
    if (at == most)
        at--;
    else if (at == link->peer_count)
        link->peer_count++;
    memmove(link->peers + 1, link->peers, (size_t)at * sizeof(Peer));
    link->peers[0] = *from;
}

static bool unpack_next(MavLink *link, MavPacket *packet)
{
    MavFrame frame;
    while (mav_parse(&link->parser, &link->unread, &link->unread_size, &frame)) {
        if (link->system && mav_frame_system(&frame) != link->system) {
            if (link->hatch >= 0)
                pass_on(link, &frame);
        } else if (mav_decode(&frame, link->signer, packet)) {
            remember_peer(link);
            return true;
        }
    }
    return false;
}

bool mav_link_receive(MavLink *link, MavPacket *packet)
{
    if (link->signer)
        mav_signer_refresh(link->signer);
    for (int reads = 0; !unpack_next(link, packet); reads++) {
        if (reads == MOST_READS)
            return false;
        ssize_t size = link->device.medium == MAV_SERIAL ? read_serial(link) : read_datagram(link);
        if (size < 0)
            return false;
        link->unread = link->delivery.bytes;
        link->unread_size = (size_t)size;
    }
    return true;
}

void mav_link_send(MavLink *link, const MavPacket *packet)
{
    if (link->signer)
        mav_signer_refresh(link->signer);
    MavFrame frame = mav_encode(packet, link->signer);
    if (link->device.medium != MAV_UDP_IN) {
        // The other end's parser recovers from a frame that is cut short.
        ssize_t written = write(link->device.descriptor, frame.bytes, frame.size);
        (void)written;
        return;
    }
    for (int i = 0; i < link->peer_count; i++)
        sendto(link->device.descriptor, frame.bytes, frame.size, 0,
               (const struct sockaddr *)&link->peers[i].address, link->peers[i].size);
}
