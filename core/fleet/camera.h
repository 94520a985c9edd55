// A pinhole camera fixed to a vehicle.
#pragma once

#include "core/base/memory.h"

typedef struct Camera {
    double tilt;        // rad, down from the nose
    double pan;         // rad, to the right
    double fov;         // rad, horizontal
    int width, height;  // pixels
    double rate;        // frames per second
    double range;       // m
    double pixel_noise; // pixels, one sigma
} Camera;

typedef ARRAY(Camera) CameraArray;
