// A track: one obstacle, from all the trails that have seen it.
//
// Looks are kept, and fitted again and again, until the range is good enough to linearise at. Only
// then do they pass into the track's Kalman filter, which is the prior of every later fit.
#pragma once

#include "core/vision/hazard.h"
#include "core/world/world.h"
#include "perception/estimation/hull.h"
#include "perception/tracking/trail.h"

typedef struct Track {
    int number; // from 1

    // What it remembers.
    LookArray past;  // from trails that have ended, not yet in the filter
    Gaussian filter; // of all earlier looks; its size is 0 until there are some
    Hull remembered; // of those looks
    int absorbed;    // how many sightings they hold
    bool was_uneven; // they showed that it is not round

    // What it makes of that and of the trails that feed it now.
    Fix free;      // with the shape left free
    Fix fix;       // the same, or narrowed if the obstacle may be taken as round
    bool uneven;   // it may not
    Hull hull;     // of all its looks
    Disc disc;     // holds the obstacle
    int sightings; // how many it rests on
    Look newest;   // the latest of them
    bool sure;     // it has been seen whole, with a good range
    bool stale;    // its trails have changed since

    bool confirmed;
    TrackReport report; // the last one made
} Track;

typedef ARRAY(Track) TrackArray;

/// A track that starts from a fix, with no looks yet.
Track track_start(int number, const Fix *fix);

/// Releases what a track owns.
void track_free(Track *track);

/// Estimates the track afresh from what it remembers and those of the trails that feed it.
/// `scratch` is working space.
void track_estimate(Track *track, const TrailArray *trails, LookArray *scratch);

/// Takes over looks that a trail no longer keeps.
void track_inherit(Track *track, const Look *looks, int count);

/// How badly a fix matches the track: a chi-square with two degrees of freedom, or infinity. `look`
/// is the latest that the fix rests on.
double track_mismatch(const Track *track, const Fix *fix, const Look *look);

/// Whether an obstacle of this half-width could be the track's.
bool track_admits_width(const Track *track, double width);

/// The track as it is now estimated.
TrackReport track_report(const Track *track, int vehicle, double time, const Airspace *airspace);
