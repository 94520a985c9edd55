// The tracker: decides which trails are of which obstacle, and when a track starts and ends.
//
// A track starts from one trail, by that trail's own range. A place where rays to different
// obstacles happen to meet therefore does not become one. Other trails join it for as long as they
// agree with it, and their rays cut its outline down or draw it out.
#pragma once

#include "perception/tracking/track.h"

/// Zeroed, it knows of nothing.
typedef struct Tracker {
    TrailArray trails; // the live ones, from the whole fleet
    TrackArray tracks;
    int numbers; // how many tracks there have been
} Tracker;

/// Brings the tracks up to date with the trails. What lies far outside the airspace's heights gets
/// no track.
void tracker_review(Tracker *tracker, double time, const Airspace *airspace);

/// Releases what a tracker owns.
void tracker_free(Tracker *tracker);
