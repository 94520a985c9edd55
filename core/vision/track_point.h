// One row of a track's history.
#pragma once

#include "core/base/memory.h"
#include "core/base/vec.h"

#define INTRUDER_PREFIX "intruder-" // before an intruder's id, in the name of its track

/// What a track is of.
typedef enum TrackKind {
    TRACK_HAZARD,   // an obstacle that is on no map
    TRACK_INTRUDER, // an unknown aircraft
    TRACK_SUBJECT,  // the object of a `tracking` task
} TrackKind;

typedef struct TrackPoint {
    double time;          // s
    int track;            // the hazard's or the intruder's id, or the task's index
    Vec3 position;        // m
    Vec3 velocity;        // m/s
    double covariance[6]; // m^2, of the position: xx, xy, xz, yy, yz, zz
    TrackKind kind;
} TrackPoint;

typedef ARRAY(TrackPoint) TrackPointArray;
