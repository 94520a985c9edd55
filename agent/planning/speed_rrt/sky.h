// The sky: everything that moves, or comes and goes, round a leg, and its shadows on a path.
//
// Curved paths and changes of speed are covered by straight, steady pieces, each fattened by as
// much as the truth may stray from it. So a shadow is never too small.
#pragma once

#include "agent/planning/leg.h"
#include "agent/planning/speed_rrt/shadow.h"

/// A ball that holds something throughout some times.
typedef struct Bounds {
    Vec3 center;    // m
    double radius;  // m
    Interval times; // s from the departure
} Bounds;

/// A straight and steady piece of traffic or of a reservation.
typedef struct Body {
    Sweep sweep;
    Separation rule; // with every margin in it
    Bounds bounds;   // of the places that are too close to it
} Body;

/// Consecutive bodies, which are passed over together if they are far away.
typedef struct Flock {
    Bounds bounds;
    int first, count; // of the sky's bodies
} Flock;

typedef struct Sky {
    const Leg *leg;
    ARRAY(Body) bodies;
    ARRAY(Flock) flocks;
} Sky;

/// Gathers what is there from the leg's departure on. It borrows the leg.
Sky sky_gather(const Leg *leg);

/// Releases a sky.
void sky_free(Sky *sky);

/// Appends the shadows on a path that starts `offset` metres from the departure. It may leave out
/// what no constant speed within `speeds` runs into.
void sky_shadows(const Sky *sky, const Path *path, double offset, Interval speeds,
                 ShadowArray *shadows);

/// Into how many chords a segment is cut.
int sky_chord_count(const Segment *segment);
