// The recorder: sends a real vehicle's flight to the coordinator, which has no simulator to ask.
#pragma once

#include "proto/port.h"

/// Zeroed, it has recorded nothing.
typedef struct Recorder {
    Flight unsent;
} Recorder;

/// Takes one turn's telemetry.
bool recorder_step(Recorder *recorder, Port *port, const Telemetry *telemetry, Error *error);

/// Releases what a recorder owns.
void recorder_free(Recorder *recorder);
