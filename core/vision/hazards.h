// The fleet's hazards, merged from every vehicle's track reports.
//
// Vehicles share their sightings, so their tracks of one obstacle are not independent. They are
// never averaged: the one that rests on the most sightings stands for them all. A hazard is
// withdrawn when every track of it is retracted, or when any vehicle has seen it to be gone and
// none has seen it since.
#pragma once

#include "core/vision/hazard.h"
#include "core/vision/track_point.h"

#define HAZARD_ORPHAN (-1) // in place of the vehicle, for a report that no track will renew

/// One obstacle.
typedef struct HazardEntry {
    TrackReportArray reports; // the latest of each track of it, whatever its state
    double cleared;           // s, when it was last seen to be gone; older sightings do not count
    bool changed;             // it has had a report since it was last weighed for a broadcast
    Hazard broadcast;         // as last sent; withdrawn, with revision 0, until then
    double sent;              // s, when that was
    int outgrown;             // how many broadcasts it has outgrown
} HazardEntry;

typedef struct Hazards {
    ARRAY(HazardEntry) entries; // a hazard's id is its index plus one
    double step;                // s between rows
    double next_row;            // counts steps
    TrackPointArray points;     // recorded, and not yet taken
} Hazards;

/// Creates an empty set that records its tracks every `step` seconds.
Hazards *hazards_create(double step);

/// Releases the set, or nothing for NULL.
void hazards_destroy(Hazards *hazards);

/// Takes a report. One that is malformed, or older than the last of its track, is ignored.
void hazards_report(Hazards *hazards, const TrackReport *report);

/// Records the tracks up to `time`, and appends the hazards to broadcast: those that are new, that
/// are no longer inside what was last broadcast, that are much smaller, or that are withdrawn. Each
/// has some room to spare, so that broadcasts are few. Call it on every tick, after that tick's
/// reports.
void hazards_advance(Hazards *hazards, double time, HazardArray *broadcasts);

/// Appends every standing hazard as it is now estimated, in order of id.
void hazards_estimates(const Hazards *hazards, HazardArray *estimates);

/// Appends every standing hazard as it was last broadcast.
void hazards_broadcasts(const Hazards *hazards, HazardArray *broadcasts);

/// Takes note that a vehicle numbers its tracks afresh. What its old tracks have found still
/// stands.
void hazards_orphan(Hazards *hazards, int vehicle);

/// Hands over the rows recorded since the last call, in order of time. The caller releases them.
TrackPointArray hazards_take_points(Hazards *hazards);
