// A trail: what one camera, on any vehicle, has seen of one object without losing it.
#pragma once

#include "perception/estimation/fix.h"

typedef struct Trail {
    int vehicle;     // index
    int number;      // among that vehicle's trails
    LookArray looks; // in order of time; never empty
    double since;    // s, its first sighting
    int sightings;   // how many it has had
    bool fresh;      // it has a look that `fix` does not rest on
    bool ranged;     // its own looks give a range
    Fix free;        // from its own looks, if it is ranged
    Fix fix;         // the same, or narrowed if the object may be taken as round
    int track;       // the number of the track that it feeds, or 0
} Trail;

typedef ARRAY(Trail) TrailArray;

/// Adds a sighting to its trail, or starts one. One that is no newer than the trail's last is
/// ignored, so that nothing counts twice.
void trails_add(TrailArray *trails, const Sighting *sighting);

/// Fits the trail's own looks afresh, and sets `ranged`.
void trail_locate(Trail *trail);

/// The distance from the trail's newest look to a point.
double trail_distance(const Trail *trail, Vec2 point);

/// Whether it has been silent for so long that its camera has lost the object.
bool trail_has_ended(const Trail *trail, double time);
