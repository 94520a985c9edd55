// A packet: what the two ends of a channel exchange. The format is public; see docs/messages.md.
#pragma once

#include "core/base/error.h"
#include "proto/bytes.h"

#define PACKET_VERSION 1
#define PACKET_HEADER 80   // bytes
#define PACKET_LIMIT 32768 // bytes, with the header

/// How far an end has come.
typedef enum Maturity {
    MATURITY_NEW,
    MATURITY_BRIEFED,
    MATURITY_LAUNCHED,
} Maturity;

/// Positions count the bytes of a sender's stream, over its whole life.
typedef struct Packet {
    Maturity maturity; // of the sender
    bool missing;      // the sender has seen a gap after what it has `received`
    uint8_t count;     // of the packets that the sender has sent, round and round
    uint64_t from;     // the sender's number, which is never 0
    uint64_t to;       // the receiver's, or 0 if it is not known
    uint64_t base;     // the position of the oldest message that the sender still has
    uint64_t offset;   // the position of the data
    uint64_t total;    // the position after all that it has to send
    uint64_t received; // the position up to which it has the receiver's stream, or 0
    uint64_t stamp;    // microseconds on the sender's clock
    uint64_t echo;     // the latest stamp that it has heard, or 0
    uint64_t held;     // microseconds since it heard that
    const uint8_t *data;
    size_t size; // bytes of data
} Packet;

/// Replaces `bytes` with the encoded packet.
void packet_encode(const Packet *packet, Bytes *bytes);

/// Decodes a packet, which borrows its data, and checks all that can be checked without a channel.
bool packet_decode(const Bytes *bytes, Packet *packet, Error *error);
