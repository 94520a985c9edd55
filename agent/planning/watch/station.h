// A station: from how high and how far off a vehicle's cameras watch a subject best.
#pragma once

#include "agent/planning/watch/framing.h"
#include "core/world/world.h"

typedef struct Station {
    double altitude; // m
    double radius;   // m from the subject, horizontally
    double swath;    // m across what the camera takes in round the subject
    double reach;    // m round the subject that it can search from there
    double dwell;    // s for which a search must have a place in view, to confirm a track there
    bool steady;     // it can keep the subject in view; if not, it has to make passes
} Station;

/// The station over a subject at an altitude of `ground`, for a vehicle that has cameras. An
/// aeroplane circles there, and a multirotor stands and faces the subject.
Station station_choose(const CameraArray *cameras, const Envelope *envelope, const World *world,
                       double ground, double comm_range);
