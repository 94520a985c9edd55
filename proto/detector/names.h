// Short names for the code generated from schema/detector.proto. Only this folder includes it.
#pragma once

#include "proto/schema/detector.pb-c.h"

#define DETECTOR_VERSION ((uint32_t)SKEIN__DETECTOR__VERSION__VERSION_CURRENT)

/// Initialises the first member of a message, given its name in lower case.
#define WIRE_BASE(name) PROTOBUF_C_MESSAGE_INIT(&skein__detector__##name##__descriptor)

#define TO_DETECTOR(KIND) SKEIN__DETECTOR__FROM_VEHICLE__KIND_##KIND
#define FROM_DETECTOR(KIND) SKEIN__DETECTOR__FROM_DETECTOR__KIND_##KIND

typedef Skein__Detector__Answer WireAnswer;
typedef Skein__Detector__Attitude WireAttitude;
typedef Skein__Detector__Box WireBox;
typedef Skein__Detector__Camera WireCamera;
typedef Skein__Detector__Detections WireDetections;
typedef Skein__Detector__Extreme WireExtreme;
typedef Skein__Detector__Farewell WireFarewell;
typedef Skein__Detector__Frame WireFrame;
typedef Skein__Detector__FromDetector WireFromDetector;
typedef Skein__Detector__FromVehicle WireFromVehicle;
typedef Skein__Detector__Image WireImage;
typedef Skein__Detector__Lens WireLens;
typedef Skein__Detector__Outline WireOutline;
typedef Skein__Detector__Status WireStatus;
typedef Skein__Detector__Swivel WireSwivel;
typedef Skein__Detector__Tally WireTally;
typedef Skein__Detector__Terms WireTerms;
typedef Skein__Detector__Vector WireVector;
