// Follows objects from one frame of a camera to the next, to tell them from clutter and from each
// other before anything is known of their range.
//
// Each object has a Kalman filter on its bearing, half-width and inverse distance. The vehicle's
// own motion predicts the first two from the third, at any frame rate and in any turn. A thread is
// believed once its sightings are far likelier from an object than from the clutter there is.
#pragma once

#include "perception/estimation/look.h"
#include "perception/fusion/kalman.h"

/// One object, or one false alarm.
typedef struct Thread {
    Gaussian filter;
    Vec2 origin;  // m, from where the filter has it
    double score; // the logarithm of the likelihood ratio, object against clutter
    int trail;    // the number that its sightings carry; 0 until it is believed
    Look last;    // its latest sighting
    int misses;   // frames since then
} Thread;

/// A thread that may continue with a sighting.
typedef struct Match {
    int thread, sighting; // indices
    double worth;         // higher is likelier
} Match;

/// Zeroed, it follows nothing.
typedef struct Follower {
    ARRAY(Thread) threads;
    int frames;           // that `clutter` is the mean of
    double clutter;       // sightings in a frame that continue no believed thread
    ARRAY(Match) matches; // working space
} Follower;

/// Takes the sightings of one frame, at most `FRAME_CAPACITY`, and sets `trail` in those that
/// continue an object. `trails` counts the numbers given out, over all of a vehicle's cameras.
void follower_take(Follower *follower, double time, Vec2 origin, Sighting *sightings, int count,
                   int *trails);

/// Releases what a follower owns.
void follower_free(Follower *follower);
