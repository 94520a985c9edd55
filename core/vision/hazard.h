// A hazard: an obstacle that is on no map, as the cameras have it.
#pragma once

#include "core/world/convex.h"
#include "core/world/obstacle.h"

/// Where an obstacle stands, in plan.
typedef struct Footprint {
    Convex core;    // the best estimate
    Convex outline; // that with its doubt: what the errors and the unseen sides leave room for
} Footprint;

/// An upright prism that is thought to hold the obstacle, and the cylinder round that. With an
/// empty footprint it is the cylinder.
typedef struct Hazard {
    int id;              // the same for the whole fleet, from 1
    Vec2 center;         // m
    double radius;       // m, that holds the best estimate
    double doubt;        // m to add to the radius to be sure of holding the obstacle
    double base, top;    // m, with their own doubt included; infinite where no end has been seen
    Footprint footprint; // empty, or with a core and an outline that has an area
    int revision;        // a higher one replaces a lower with the same id
    bool withdrawn;      // there is no such obstacle after all, or no longer
} Hazard;

typedef ARRAY(Hazard) HazardArray;

/// What has become of a track.
typedef enum TrackState {
    TRACK_STANDS,
    TRACK_RETRACTED, // the vehicle no longer vouches for it: it moved, or is part of another
    TRACK_GONE,      // the vehicle has seen through the place where it stood
} TrackState;

/// A track as one vehicle has it.
typedef struct TrackReport {
    double time;          // s
    int vehicle;          // index
    int track;            // from 1, among that vehicle's tracks
    int sightings;        // how many it rests on, from all vehicles
    double seen;          // s, the time of the latest of them, or when it was seen to be gone
    TrackState state;     // unless it stands, the rest is as it last stood
    Vec3 position;        // m, the middle of the core, half-way up the part within the flight band
    double covariance[6]; // m^2, of the position: xx, xy, xz, yy, yz, zz
    Footprint footprint;  // never empty
    double base, top;     // m, with their own doubt included; infinite where no end has been seen
} TrackReport;

typedef ARRAY(TrackReport) TrackReportArray;

/// The core, grown by a share of the way to the outline, from 0 to 1.
Convex footprint_with_share(const Footprint *footprint, double share);

/// The hazard with a footprint that is not empty, and the cylinder that goes with that.
Hazard hazard_make(int id, const Footprint *footprint, double base, double top);

/// The solid to keep clear of: the hazard with a share of its doubt, from 0 to 1, and then shrunk
/// on every side by `given` metres, or a prism by as much as leaves a sliver. Release it with
/// `obstacle_free`.
Obstacle hazard_obstacle(const Hazard *hazard, double share, double given);

/// Takes a notice into a list of hazards, in place of an earlier one with its id. A withdrawal
/// removes that one. A notice of a lower revision than the listed one is ignored.
void hazard_note(HazardArray *hazards, const Hazard *notice);
