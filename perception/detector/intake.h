// The intake: images that a detector has pushed, late and with no pose, made into frames.
#pragma once

#include "proto/detector/messages.h"

#define OLDEST_IMAGE 1.0 // s; by then an aeroplane has flown some tens of metres

/// Zeroed, it is empty.
typedef struct Intake {
    ARRAY(Telemetry) history; // in order, from just before the oldest image that is taken
    ARRAY(Image) waiting;     // in the order in which they came
    DoubleArray latest;       // s, for each camera: the time of its last image that was used
    Tally tally;
} Intake;

/// Keeps a valid image for `intake_step`, unless too many are waiting.
void intake_add(Intake *intake, const Image *image);

/// Takes the turn at `time`: remembers the telemetry, and appends a frame for each image whose pose
/// is now known. One just ahead of the telemetry waits for it. The rest are dropped and counted.
void intake_step(Intake *intake, const CameraArray *cameras, double time,
                 const Telemetry *telemetry, FrameArray *frames);

/// Releases what an intake owns.
void intake_free(Intake *intake);
