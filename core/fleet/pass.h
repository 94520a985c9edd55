// A pass: one way of flying a visit. It is Kumar's (2012) sensing primitive, or just a point.
#pragma once

#include "core/curve/path.h"

/// A level line or arc. An aeroplane flies it at a steady airspeed. A vehicle that hovers starts
/// and ends it at rest, facing along it, and then hovers until the visit is over.
typedef struct Pass {
    Pose entry;      // level; a yaw of NAN, on a pass of no length, leaves the course free
    double turn;     // rad/m, positive to the left
    double length;   // m; 0 for a point
    double airspeed; // m/s; 0 for any, on a pass of no length
    double lead;     // s from the entry to the start of the visit
    double duration; // s from the entry until the vehicle is free to go on
    double quality;  // from 0 to 1, expected of the visit
} Pass;

typedef ARRAY(Pass) PassArray;

/// The line or arc of a pass. Its yaw must be set.
Segment pass_segment(const Pass *pass);

/// Where a pass ends. The yaw is NAN if it is at the entry.
Pose pass_exit(const Pass *pass);
