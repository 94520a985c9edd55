// The spotter: a simulated detector. It reports what is in view as noisy, unlabelled detections,
// misses some, and adds false ones.
#pragma once

#include "core/base/random.h"
#include "core/fleet/truth.h"
#include "core/vision/sighting.h"
#include "core/vision/vicinity.h"

/// A vehicle that is aloft, where it truly is.
typedef struct Companion {
    int vehicle;   // index
    Vec3 position; // m, at this tick
    Vec3 before;   // m, at the previous one
} Companion;

typedef ARRAY(Companion) CompanionArray;

/// The truth of one frame.
typedef struct Shot {
    Vec3 eye; // m
    View view;
    const CompanionArray *fleet; // may be NULL
    double back;                 // of the way from this tick to the previous one
} Shot;

typedef struct Spotter {
    const Camera *camera;
    int vehicle; // index
    const World *world;
    const Truth *truth;
    Random *unknown; // for hidden things and clutter
    Random *known;   // apart, so that showing what is known leaves those as they were
    Vicinity vicinity;
} Spotter;

/// The detector of camera number `index` of a vehicle. What it points to must outlive it.
Spotter spotter_make(const Camera *camera, int vehicle, int index, const World *world,
                     const Truth *truth, uint64_t seed);

/// Releases what a spotter owns.
void spotter_free(Spotter *spotter);

/// Puts the detections in an empty frame that has its time.
void spotter_fill(Spotter *spotter, const Shot *shot, Frame *frame);
