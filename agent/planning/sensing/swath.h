// A swath: the band of ground that a camera sweeps while its vehicle flies straight and level.
#pragma once

#include "core/fleet/envelope.h"

/// Places on the ground are measured from below the vehicle: ahead along its course, and to the
/// left.
typedef struct Swath {
    View view;       // of the camera, with the course turned to the east
    double height;   // m above the ground
    double reach;    // m over the ground at which the camera's range ends
    double stride;   // m flown between two frames
    Interval across; // m to the left, within which successive frames leave no gap
} Swath;

/// How a camera points while it sweeps. A gimbal holds it straight down, whatever the bank.
View swath_view(const Camera *camera, Attitude attitude);

/// The inward normals of the four planes through the camera that bound its picture.
void swath_sides(const View *view, Vec3 sides[4]);

/// The widest swath among a vehicle's cameras, at cruise on a course in the envelope's wind. It has
/// no width if none of them sees the ground from that height.
Swath swath_of(const Vehicle *vehicle, const Envelope *envelope, double course, double height);

/// Its width in metres.
double swath_width(const Swath *swath);

/// How far ahead one frame shows the ground that lies `left` of the track. It may be empty.
Interval swath_chord(const Swath *swath, double left);
