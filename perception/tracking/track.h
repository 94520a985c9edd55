// A track: one obstacle, from all the trails that have seen it.
#pragma once

#include "core/world/world.h"
#include "perception/tracking/trail.h"

typedef struct Track {
    int number;         // from 1
    Dossier remembered; // from trails that have ended
    Dossier dossier;    // that, and the evidence of the trails that feed it now
    Prism prism;        // from that; never empty
    bool stale;         // its trails have changed since
    double drawn;       // s, when it was last drawn
    int sightings;      // how many it rests on
    double seen;        // s, the latest of them, or when it was seen to be gone
    double farthest;    // m, the greatest range from which it has been seen
    bool solid;         // it is more than a speck
    int absences;       // frames that should have shown it and did not
    TrackState state;   // one that has fallen is kept only to tell of that
    double fell;        // s, when it did
    bool news;          // it has changed since it was last reported
    double reported;    // s, when that was
} Track;

typedef ARRAY(Track) TrackArray;

/// Ends a track.
void track_fall(Track *track, TrackState state, double time);

/// Counts a trail's new sightings as the track's.
void track_feed(Track *track, Trail *trail);

/// Draws the track afresh from what it remembers and those of the trails that feed it. Returns
/// false, keeping the old prism, if they leave none.
bool track_estimate(Track *track, const TrailArray *trails);

/// Keeps evidence that a trail no longer does.
void track_remember(Track *track, const Dossier *dossier);

/// Whether a trail's newest look may be of the track's obstacle.
bool track_admits(const Track *track, const Trail *trail);

/// The track as it is now estimated.
TrackReport track_report(const Track *track, int vehicle, double time, const Airspace *airspace);
