// Bypasses: poses beside, over and under whatever is in the way.
#pragma once

#include "agent/planning/leg.h"

/// A clear pose that runs along a barrier.
typedef struct Bypass {
    Pose pose;
    double room; // m beside it, or above and below it; infinite if there is plenty
} Bypass;

/// Moves a point up (`direction` 1) or down (-1), past each obstacle that it meets, until it is
/// clear. Returns false if it runs out of room.
bool bypass_vertically(const Space *space, Vec3 *point, int direction);

/// Tries once, at random, for a way past what a path of the leg breaches.
bool bypass_choose(const Leg *leg, const Path *path, Breach breach, Bypass *bypass);

/// A random pose that is easily flown to from another, whether or not it is clear.
Pose bypass_wander(const Leg *leg, Pose from);

/// Looks, from a pose and at its pitch, for the arc that runs furthest between the barriers on
/// either side of it. Sets `arc` to a clear part of that, and returns how many arcs were tested.
int bypass_thread(const Leg *leg, Pose from, Segment *arc);

/// Whether a vehicle can fly on from a pose, level, for some turn radii: straight or turning hard.
bool bypass_can_fly_on(const Leg *leg, Pose pose, double radii);
