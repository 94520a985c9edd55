// What cameras give and what perception makes of it: detections in pixels, sightings as rays in the
// world, and reports of confirmed tracks.
#pragma once

#include "core/base/memory.h"
#include "core/fleet/telemetry.h"

#define FRAME_CAPACITY 64 // detections; a detector with more keeps the widest

/// The sides of an object's outline. They are taken against the horizon, not the image's edges, so
/// they do not turn when the aircraft banks.
typedef enum Side {
    SIDE_LEFT,
    SIDE_RIGHT,
    SIDE_TOP,
    SIDE_BOTTOM,
    SIDE_COUNT,
} Side;

/// Something in an image, or a false alarm: an upright box, given by where the outline touches it.
typedef struct Detection {
    Vec2 pixels[SIDE_COUNT]; // right and down from the image's top left corner
    bool cut[SIDE_COUNT];    // the object goes on, out of the image or behind something else
} Detection;

/// One image's detections, in no particular order.
typedef struct Frame {
    double time;       // s
    int camera;        // index among the vehicle's cameras
    Vec3 position;     // m, of the vehicle at that time, as navigated
    Attitude attitude; // of the vehicle at that time, as navigated
    int count;         // of detections
    Detection detections[FRAME_CAPACITY];
} Frame;

typedef ARRAY(Frame) FrameArray;

/// A detection as rays in the world. This is what vehicles share.
typedef struct Sighting {
    double time;           // s
    int vehicle;           // index
    int trail;             // from 1; the same while one camera of that vehicle follows one object
    Vec3 origin;           // m
    Vec3 rays[SIDE_COUNT]; // unit vectors that graze each side
    bool cut[SIDE_COUNT];  // the object goes on beyond that ray
    double pixel_sigma;    // rad, each ray's own error
    double attitude_sigma; // rad, an error common to all the rays
    double position_sigma; // m, of the origin
    double drift;          // s over which attitude and position errors are correlated, or 0
    double range;          // m, the farthest that the camera detects
} Sighting;

typedef ARRAY(Sighting) SightingArray;

/// A confirmed track as one vehicle has it: an upright cylinder that holds the obstacle.
typedef struct TrackReport {
    double time;          // s
    int vehicle;          // index
    int track;            // from 1, among that vehicle's tracks
    int sightings;        // how many it rests on, from all vehicles
    Vec3 position;        // m, on the axis, half-way up the part within the flight band
    Vec3 velocity;        // m/s
    double covariance[6]; // m^2, of the position: xx, xy, xz, yy, yz, zz
    double radius;        // m, the best estimate
    double doubt;         // m to add to the radius to be sure of holding the obstacle
    double base, top;     // m, with their own doubt included; infinite where no end has been seen
} TrackReport;

typedef ARRAY(TrackReport) TrackReportArray;
