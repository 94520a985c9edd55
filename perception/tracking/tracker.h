// The tracker: decides which trails are of which obstacle, and which tracks to confirm or drop.
//
// A trail from a moving camera is crossed with others only once its own looks give a good range. A
// place where rays to different obstacles happen to meet therefore does not become a track.
#pragma once

#include "perception/tracking/track.h"

/// Zeroed, it knows of nothing.
typedef struct Tracker {
    TrailArray trails; // the live ones, from the whole fleet
    TrackArray tracks;
    int numbers;         // how many tracks there have been
    double paired;       // s, when it last looked for pairs
    LookArray scratch;   // working space
    IntArray candidates; // working space
} Tracker;

/// The vehicle that a tracker serves.
typedef struct Observer {
    Vec2 position; // m; NAN before its first frame
    double speed;  // m/s
} Observer;

/// Brings the tracks up to date with the trails.
void tracker_review(Tracker *tracker, double time, Observer observer);

/// Releases what a tracker owns.
void tracker_free(Tracker *tracker);
