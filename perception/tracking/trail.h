// A trail: what one camera, on any vehicle, has seen of one object without losing it.
#pragma once

#include "perception/estimation/prism.h"

typedef struct Trail {
    int vehicle;     // index
    int number;      // among that vehicle's trails
    Look open;       // into which sightings are being averaged; its count is 0 if there is none
    LookArray looks; // the latest finished ones, in order of time
    bool fresh;      // it has a look that `fix` does not rest on
    double since;    // s, its first sighting
    double until;    // s, its last
    int sightings;   // how many it has had
    int counted;     // how many of them a track has counted
    int quarrels;    // how often a look has contradicted the earlier ones
    double closed;   // m that the camera has come towards the object
    double told;     // m, the range from crossing it with another vehicle's trail; or 0

    Fix fix;         // at the newest look
    Dossier latest;  // of that look alone
    Dossier dossier; // of them all
    Prism prism;     // from that
    int track;       // the number of the track that it feeds, or 0
} Trail;

typedef ARRAY(Trail) TrailArray;

/// Adds a sighting to its trail, or starts one. One that is no newer than the trail's last is
/// ignored, so that nothing counts twice.
void trails_add(TrailArray *trails, const Sighting *sighting);

/// Sets `fix` and `latest` if a look has been finished by this time, and says whether one has.
bool trail_locate(Trail *trail, double time);

/// Adds `latest` to the evidence, and draws the prism.
void trail_absorb(Trail *trail);

/// Whether what it follows may be an aircraft or a boat: it is small, or it looks small and fits
/// badly as something that stands still.
bool trail_is_speck(const Trail *trail);

/// Whether its prism is good enough to plan round, or its vehicle cannot wait for a better. A
/// trail that has `ended` will get no better.
bool trail_is_ripe(const Trail *trail, bool ended);

/// Whether one vehicle has seen two trails at once, side by side, so that they are of two objects.
bool trails_are_distinct(const Trail *a, const Trail *b);

/// Whether it has been silent for so long that its camera has lost the object.
bool trail_has_ended(const Trail *trail, double time);
