// A parcel: one part of a message, encoded by itself to be kept.
#pragma once

#include "proto/message.h"

/// Each is named after its struct, and after its message in the schema.
typedef enum ParcelKind {
    PARCEL_TRAJECTORY,
    PARCEL_PLAN,
    PARCEL_RESERVATION,
    PARCEL_SAMPLES,
    PARCEL_TRACK_REPORT,
    PARCEL_HAZARD,
    PARCEL_INTRUDER,
    PARCEL_SUBJECT,
} ParcelKind;

/// Replaces `bytes` with the encoded struct. Every double keeps its bits.
void parcel_encode(ParcelKind kind, const void *value, Bytes *bytes);

/// Overwrites a struct that owns nothing, checking every field as `message_decode` does. After an
/// error it is zeroed.
bool parcel_decode(ParcelKind kind, const Bytes *bytes, Census census, void *value, Error *error);
