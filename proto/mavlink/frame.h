// MAVLink 2 frames: to and from messages, and out of a stream of any bytes.
#pragma once

#include "proto/mavlink/constants.h"
#include "proto/mavlink/messages.h"
#include "proto/mavlink/signing.h"

#define MAV_LONGEST_FRAME 280 // bytes, with a full payload and a signature

/// A message and its sender.
typedef struct MavPacket {
    uint8_t system, component; // who sent it
    uint8_t sequence;          // counts the sender's frames
    MavMessage message;        // what it says
} MavPacket;

/// A whole frame of a message in use, with the right checksum.
typedef struct MavFrame {
    size_t size;                      // bytes
    uint8_t bytes[MAV_LONGEST_FRAME]; // as on the wire
} MavFrame;

/// It starts as zeros, and owns no memory.
typedef struct MavParser {
    MavFrame pending; // bytes that may yet start a frame
} MavParser;

/// The frame of a packet, signed unless `signer` is NULL.
MavFrame mav_encode(const MavPacket *packet, MavSigner *signer);

/// Takes bytes until it has a frame, and moves `bytes` and `size` past them. Call it until it is
/// false, when all have been taken. Whatever is not a frame of a message in use is passed over.
bool mav_parse(MavParser *parser, const uint8_t **bytes, size_t *size, MavFrame *frame);

/// The system that a frame claims to come from.
int mav_frame_system(const MavFrame *frame);

/// Unpacks a frame. With a `signer` it is false for one that is unsigned, forged or replayed.
bool mav_decode(const MavFrame *frame, MavSigner *signer, MavPacket *packet);
