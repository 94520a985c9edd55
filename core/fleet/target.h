// A target: something to visit, what counts as a visit, and what one earns.
#pragma once

#include "core/curve/trajectory.h"

/// What a camera needs of its view of a target.
typedef struct Sensing {
    bool present;       // if not, a visit is a pass within the target's radius
    Interval range;     // m
    Vec3 normal;        // unit, of the surface to be seen
    double incidence;   // rad, the most between the normal and the line of sight
    double fov;         // rad, the most off the camera's axis; 0 for half of its field of view
    double image_speed; // rad/s, the fastest that it may move in the image; may be infinite
} Sensing;

/// A strip of ground to be swept by a camera: one piece of a search task.
typedef struct Strip {
    bool present;
    int search;      // index of the search task
    Vec3 far_end;    // m; it runs between the target's position and here, either way
    double width;    // m
    double altitude; // m, that its width was worked out for
} Strip;

/// Every member past `closes` may be left zero.
typedef struct Target {
    char *id;
    Vec3 position; // m
    double radius; // m, horizontally
    double value;  // earned in full at time zero
    double decay;  // 1/s
    double opens,
        closes; // s, of the visit's start; equal for an exact time; 0 and infinite for any
    bool required;
    double dwell; // s for which the conditions of a visit must hold
    double leg;   // s from the end of the vehicle's previous visit, or from its start; 0 for any
    Sensing sensing;
    int partners;      // how many more vehicles must view it at the same time
    double view_angle; // rad, the least between their lines of sight
    IntArray after;    // indices of the targets that must be done first
    Strip strip;
} Target;

typedef ARRAY(Target) TargetArray;

/// What a visit at `time` earns.
double target_benefit(const Target *target, double time);

/// Releases targets and their array.
void targets_free(TargetArray *targets);
