// A glimpse: one frame, turned from pixels into rays in the world.
#pragma once

#include "core/base/error.h"
#include "core/fleet/envelope.h"
#include "core/vision/camera.h"
#include "core/vision/sighting.h"

typedef struct Glimpse {
    double time; // s
    int camera;  // index among the vehicle's cameras
    Vec3 origin; // m, as navigated
    View view;   // how the camera pointed
    int count;   // of sightings
    Sighting sightings[FRAME_CAPACITY];
} Glimpse;

/// Casts the rays of a frame from the vehicle with this index. Fails on a malformed frame.
bool glimpse_of_frame(const Frame *frame, int vehicle, const CameraArray *cameras,
                      const Conditions *conditions, Glimpse *glimpse, Error *error);
