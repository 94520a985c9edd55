// MAVLink 2 signing: proves that a frame comes from a holder of the key, and is not a replay.
#pragma once

#include "core/base/error.h"

#include <stddef.h>
#include <stdint.h>

#define MAV_KEY_SIZE 32       // bytes
#define MAV_SIGNATURE_SIZE 13 // bytes: a link's id, a timestamp and a digest
#define MAV_MOST_STREAMS 64   // senders whose timestamps are remembered; others are refused

typedef struct MavStream {
    uint8_t system, component, link; // which sender it is
    uint64_t timestamp;              // of its latest frame
} MavStream;

/// It owns no memory. Fill in the key and the timestamp, and leave the rest zero.
typedef struct MavSigner {
    uint8_t key[MAV_KEY_SIZE];           // the shared secret
    uint64_t timestamp;                  // 10 us since 2015, for the next frame; it only grows
    uint8_t link;                        // the id that goes into its signatures
    MavStream streams[MAV_MOST_STREAMS]; // that have been heard
    int count;                           // of streams
} MavSigner;

/// Reads the key from a file that starts with its 64 hexadecimal digits.
bool mav_signer_load(MavSigner *signer, const char *path, Error *error);

/// Brings the timestamp up to the calendar's time, unless it is already later.
void mav_signer_refresh(MavSigner *signer);

/// Writes a signature after the `size` bytes of a frame.
void mav_signer_sign(MavSigner *signer, uint8_t *frame, size_t size);

/// Whether the signature after the `size` bytes of a frame is right, and later than its stream's
/// last. The first of a stream may be at most a minute old.
bool mav_signer_accept(MavSigner *signer, uint8_t system, uint8_t component, const uint8_t *frame,
                       size_t size);
