// A channel: one end of an ordered, reliable stream of messages over packets that may be lost,
// delayed or repeated. It is a pure state machine: its owner moves the packets and tells the time.
//
// Each end has a number, which is higher for a later life of its process. A session lasts while
// both numbers do. Within one, messages arrive once and in order. What the last peer had not
// acknowledged goes to the next one, unless the owner abandons it.
#pragma once

#include "proto/link/packet.h"
#include "proto/link/spool.h"

#define CHANNEL_KEEP_ALIVE 0.5 // s between packets when there is nothing to say
#define CHANNEL_QUIET 2.0      // s of silence after which the link is taken to be down

/// What the packets travel on.
typedef enum Carrier {
    CARRIER_MEMORY, // it loses nothing, so nothing is repeated and silence means nothing
    CARRIER_RADIO,  // it loses packets at random, so all that is unacknowledged is repeated at once
    CARRIER_STREAM, // it loses packets only on reconnecting, so only what was lost is repeated
} Carrier;

/// What a packet has changed.
typedef struct Tidings {
    bool met;         // it is from another peer than the last, or from the first
    bool established; // it is the first to show that the peer knows this end
    bool lost;        // messages that were on their way here will never come
} Tidings;

/// Only the first three members are for its owner to change. Positions are as in a packet.
typedef struct Channel {
    Maturity maturity; // of this end
    size_t window;     // bytes that may be on their way at once
    size_t limit;      // bytes, of the backlog and of any message that comes

    Carrier carrier;
    uint64_t own, peer; // the ends' numbers; the peer's is 0 until one is heard
    bool established;   // the peer has shown that it knows this end
    Maturity peer_maturity;

    Spool backlog;    // the messages from `base` on
    uint64_t base;    // of the oldest message that is not wholly acknowledged
    uint64_t acked;   // what the peer has
    uint64_t sent;    // what it will have if no more is lost
    uint64_t rewound; // the stamp at which `sent` last went back

    Spool arrived;     // what has come and has not been taken
    uint64_t received; // what has come without a gap
    uint64_t expected; // what the peer has to send
    uint64_t skipping; // bytes still to come of a message that is too large
    bool missing;      // a later packet has overtaken what is due
    bool owing;        // the peer should have a packet, even an empty one

    uint8_t count, peer_count; // in the latest packets
    double mishap;             // s, when a packet was last found to have been lost; or -INFINITY
    uint64_t echo;             // the peer's latest stamp
    double echoed;             // s, when that came
    double heard;              // s, when any packet last did
    double spoke;              // s, when one last left
    double round_trip;         // s, smoothed
} Channel;

/// Makes an end with no peer. `own` is not 0.
Channel channel_make(Carrier carrier, uint64_t own, double now);

/// Releases what a channel owns.
void channel_free(Channel *channel);

/// Queues a message. False, with nothing queued, if the backlog would pass the limit.
bool channel_send(Channel *channel, const Bytes *message);

/// Drops the backlog. A peer in the same session learns that something was lost.
void channel_abandon(Channel *channel);

/// Takes the link to be up from now on, and what is on its way to be lost. Returns the position
/// after the backlog.
uint64_t channel_reconnect(Channel *channel, double now);

/// Makes the next packet that is due, and is false when there is none. Packets acknowledge all that
/// has come, so ask for them only once that has been acted on.
bool channel_emit(Channel *channel, double now, Bytes *packet);

/// Takes a packet in. Fails, with nothing changed, if it is malformed. Take all of the messages
/// before the next packet.
bool channel_receive(Channel *channel, const Bytes *bytes, double now, Tidings *tidings,
                     Error *error);

/// Takes the next message that has come, and is false if there is none. One that is larger than the
/// limit comes as an empty one.
bool channel_take(Channel *channel, Bytes *message);

/// The position in the peer's stream after the message that was taken last.
uint64_t channel_position(const Channel *channel);

/// Whether the peer has acknowledged everything.
bool channel_is_drained(const Channel *channel);

/// Whether some of the backlog has not left even once.
bool channel_has_unsent(const Channel *channel);

/// Whether the peer is known to have more to send.
bool channel_is_behind(const Channel *channel);

/// The seconds since the peer was heard; 0 on a carrier that loses nothing.
double channel_silence(const Channel *channel, double now);
