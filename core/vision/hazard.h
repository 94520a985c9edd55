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

/// One row of a track's history.
typedef struct TrackPoint {
    double time;          // s
    int track;            // the hazard's id
    Vec3 position;        // m
    Vec3 velocity;        // m/s
    double covariance[6]; // m^2, of the position: xx, xy, xz, yy, yz, zz
} TrackPoint;

typedef ARRAY(TrackPoint) TrackPointArray;
