// What cameras give: detections in pixels, and sightings as rays in the world.
#pragma once

#include "core/vision/camera.h"

#define FRAME_CAPACITY 64 // detections; a detector with more keeps the widest
#define VEHICLE_SIZE 2.0  // m across, as a camera sees one of the fleet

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
    Swivel gimbal;     // at that time; zero for a fixed camera
    int count;         // of detections
    Detection detections[FRAME_CAPACITY];
} Frame;

typedef ARRAY(Frame) FrameArray;

/// A detection as rays in the world. This is what vehicles share.
typedef struct Sighting {
    double time;           // s
    int vehicle;           // index
    int trail;             // the same while one camera of that vehicle follows one object; or 0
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

/// Whether all four sides are in sight.
bool sighting_is_whole(const Sighting *sighting);

/// The unit vector, square to a unit ray, that points out of an outline at one side.
Vec3 sighting_outward(Vec3 ray, Side side);

/// The unit direction to the middle of the outline.
Vec3 sighting_middle(const Sighting *sighting);
