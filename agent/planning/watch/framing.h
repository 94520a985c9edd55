// Framing: how well a vehicle's cameras have a point in view, quickly enough to search by.
#pragma once

#include "core/fleet/envelope.h"
#include "core/vision/camera.h"

#define OPTICS_CAPACITY 4 // cameras; any more are not planned for

/// A camera, ready for the question.
typedef struct Optic {
    View view;    // from a vehicle that is level and faces east
    Vec2 half;    // the tangents of half of its field of view, across and down
    double range; // m
    bool gimbal;
} Optic;

typedef struct Optics {
    Optic items[OPTICS_CAPACITY];
    int count;
    bool pivots; // the vehicle stays level, and turns its first camera to the subject
} Optics;

/// How a vehicle lies in the air.
typedef struct Stance {
    Vec3 nose;      // unit
    double turning; // m/s^2 to the left, which it banks for
} Stance;

/// The optics of a vehicle that has cameras.
Optics optics_make(const CameraArray *cameras, bool hovers);

/// The stance of a vehicle that moves so, in a wind.
Stance stance_of(Vec3 velocity, Vec3 acceleration, Vec3 wind);

/// How far out a point lies, for the camera that has it best: 0 in the middle of the picture, and 1
/// at the edge of the picture or of the range. `sight` is from the vehicle to the point.
double framing_offset(const Optics *optics, Stance stance, Vec3 sight);

/// The risk of not seeing a point that lies so far out, from 0 to 1. It starts to rise well inside
/// the picture, since the vehicle rocks and the subject swerves.
double framing_risk(double offset);
