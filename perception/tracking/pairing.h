// Locates what hovering vehicles see. A camera that stays put has no range of its own, so its trail
// has to be crossed with another's.
//
// Rays to different objects cross too. Such a ghost is refused unless both trails give it the same
// width, and neither has a different crossing that is as good.
#pragma once

#include "perception/tracking/trail.h"

/// Two trails of one object.
typedef struct Pair {
    Trail *first, *second;
    Fix fix;
} Pair;

/// Whether a trail has lasted some seconds, from one place, with no range and no track.
bool trail_wants_partner(const Trail *trail);

/// Finds two of the trails at these indices that are surely of one object. `scratch` is working
/// space.
bool pairing_find(TrailArray *trails, const IntArray *candidates, LookArray *scratch, Pair *pair);
