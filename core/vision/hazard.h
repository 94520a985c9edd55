// A hazard: an obstacle that is on no map, as the cameras have it.
#pragma once

#include "core/world/obstacle.h"

/// An upright cylinder that is thought to hold the obstacle.
typedef struct Hazard {
    int id;           // the same for the whole fleet, from 1; a later one replaces an earlier
    Vec2 center;      // m
    double radius;    // m, the best estimate
    double doubt;     // m to add to the radius to be sure of holding the obstacle
    double base, top; // m, with their own doubt included; infinite where no end has been seen
} Hazard;

typedef ARRAY(Hazard) HazardArray;

/// A confirmed track as one vehicle has it: an upright cylinder that holds the obstacle.
typedef struct TrackReport {
    double time;          // s
    int vehicle;          // index
    int track;            // from 1, among that vehicle's tracks
    int sightings;        // how many it rests on, from all vehicles
    Vec3 position;        // m, on the axis, half-way up the part within the flight band
    Vec3 velocity;        // m/s
    double covariance[6]; // m^2, of the position: xx, xy, xz, yy, yz, zz
    double radius;        // m, the best estimate
    double doubt;         // m to add to the radius to be sure of holding the obstacle
    double base, top;     // m, with their own doubt included; infinite where no end has been seen
} TrackReport;

typedef ARRAY(TrackReport) TrackReportArray;

/// The solid to keep clear of: the hazard with a share of its doubt, from 0 to 1, and then shrunk
/// on every side by `given` metres. Release it with `obstacle_free`.
Obstacle hazard_obstacle(const Hazard *hazard, double share, double given);

/// Takes a notice into a list of hazards, in place of an earlier one with its id.
void hazard_note(HazardArray *hazards, const Hazard *notice);
