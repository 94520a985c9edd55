// A swath: the band of ground that a camera sweeps while its vehicle flies straight and level.
#pragma once

#include "core/fleet/envelope.h"

/// What one frame holds: the directions that lie inside four planes through the camera.
typedef struct Frustum {
    Vec3 axis;     // unit
    Vec3 sides[4]; // the planes' inward normals
} Frustum;

/// Places on the ground are measured from below the vehicle: ahead along its course, and to the
/// left.
typedef struct Swath {
    Frustum frustum; // of the camera, with the course turned to the east
    double height;   // m above the ground
    double reach;    // m over the ground at which the camera's range ends
    double stride;   // m flown between two frames
    Interval across; // m to the left, within which successive frames leave no gap
} Swath;

/// What a camera holds while it sweeps. A gimbal keeps it straight down, whatever the bank.
Frustum frustum_of(const Camera *camera, Attitude attitude);

/// How far east of the camera it shows the line of ground that is `north` of it and `height` below,
/// within a horizontal `reach`. The low end is above the high one if it shows none.
Interval frustum_chord(const Frustum *frustum, double north, double height, double reach);

/// The seconds between the frames that count: every frame, or every few of a fast camera.
double swath_frame_time(const Camera *camera);

/// The widest swath among a vehicle's cameras, at cruise on a course in the envelope's wind. It has
/// no width if none of them sees the ground from that height.
Swath swath_of(const Vehicle *vehicle, const Envelope *envelope, double course, double height);

/// Its width in metres.
double swath_width(const Swath *swath);

/// How far ahead one frame shows the ground that lies `left` of the track. It may be empty.
Interval swath_chord(const Swath *swath, double left);
