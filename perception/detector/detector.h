// An outside detector: somebody else's program, which says what one vehicle's cameras see.
//
// It may answer simulated frames in lockstep, and push images of its own. Only a simulated frame is
// ever waited for, so on a real vehicle nothing here blocks or fails.
#pragma once

#include "proto/detector/messages.h"

#define DETECTOR_PATIENCE 10.0 // s of wall clock: long enough to start a program by hand

typedef struct Detector Detector;

/// Connects for the vehicle with this id, whether or not the detector is there yet. A simulation
/// will wait `patience` seconds for it, unless it asks for longer. Returns NULL on failure.
Detector *detector_open(const char *endpoint, const char *vehicle, double patience, Error *error);

/// Tells the detector that the mission is over, or else of a `failure`, and disconnects.
void detector_close(Detector *detector, const Error *failure);

/// Gives it the vehicle's cameras, before any frame or step. It borrows what they point to.
void detector_brief(Detector *detector, const CameraArray *cameras);

/// Asks about a simulated frame, and appends what is to be used in its place, if anything. Fails
/// if the answer is malformed or does not come.
bool detector_ask(Detector *detector, const Frame *frame, FrameArray *frames, Error *error);

/// Takes the turn at `time` without waiting, and appends the frames of the images that were pushed.
void detector_step(Detector *detector, double time, const Telemetry *telemetry, FrameArray *frames);

/// The seconds from the last turn that had a usable answer or image, or else from the first turn,
/// to the latest. An image with nothing in it counts.
double detector_silence(const Detector *detector);

/// What became of the images that it has pushed.
const Tally *detector_tally(const Detector *detector);
