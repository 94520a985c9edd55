// The recorder: sends a real vehicle's flight to the coordinator, which has no simulator to ask.
//
// Reported positions jitter by decimetres along the track, which would pass for accelerations of
// several g, while velocities are smooth but drift. So a row is the sum of two averages, both
// centred on it: a short one of the position that the velocities lead to, and a long one of how far
// the reported position is from that. Rows are therefore RECORDER_REACH ticks late.
#pragma once

#include "proto/port.h"

#define RECORDER_REACH 30 // ticks to each side, in the long average

/// A moment of the flight, before it is smoothed.
typedef struct Trace {
    Sample sample; // as reported
    Vec3 reckoned; // m, from the velocities
} Trace;

/// Zeroed, it has recorded nothing.
typedef struct Recorder {
    bool started;
    Trace latest;                       // of the last telemetry
    Vec3 velocity;                      // m/s over the ground, then
    long first, next;                   // ticks: of the first trace, and of the one that is due
    Trace ring[2 * RECORDER_REACH + 1]; // by tick
    Flight unsent;
} Recorder;

/// Takes telemetry, however irregular, and appends to `unsent` a row for each tick that is ready.
void recorder_take(Recorder *recorder, const Telemetry *telemetry);

/// Takes one turn's telemetry, and sends the rows in batches.
bool recorder_step(Recorder *recorder, Port *port, const Telemetry *telemetry, Error *error);

/// Releases what a recorder owns.
void recorder_free(Recorder *recorder);
