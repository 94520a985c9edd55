// The fuser: tracks of moving points, from bearings that come from any number of cameras.
//
// Cameras need not be synchronised, and bearings may come late, out of order or twice. GSL's error
// handler must be off.
#pragma once

#include "perception/fusion/bearing.h"
#include "perception/fusion/surface.h"

#define FUSER_WINDOW 3.0     // s; a bearing that is no later than this counts as if it were on time
#define FUSER_SENSORS 100000 // sensors are numbered below this

/// Zeroed, they are the defaults.
typedef struct FuserOptions {
    Surface surface;
    double drift;  // s over which a sensor's errors are correlated, or 0 if that is not known
    bool punctual; // no bearing comes late, so nothing need be kept for rewinding
} FuserOptions;

/// A confirmed track at one time.
typedef struct Estimate {
    int track;            // from 1
    int label;            // of its bearings, or 0
    Vec3 position;        // m
    Vec3 velocity;        // m/s
    double covariance[6]; // m^2, of the position: xx, xy, xz, yy, yz, zz
    double seen;          // s, the time of its newest bearing
} Estimate;

typedef ARRAY(Estimate) EstimateArray;

/// How many bearings were left out, by reason.
typedef struct FuserLosses {
    long invalid;  // a number was not finite, or was out of range
    long repeated; // taken before
    long stale;    // too late
} FuserLosses;

typedef struct Fuser Fuser;

/// Creates a fuser with no tracks.
Fuser *fuser_create(FuserOptions options);

/// Releases a fuser, or nothing for NULL.
void fuser_destroy(Fuser *fuser);

/// Takes a bearing. It has no effect before the next `fuser_advance`.
void fuser_take(Fuser *fuser, const Bearing *bearing);

/// Uses the bearings taken up to `time`, which never goes back, and appends every confirmed track
/// as it is at that time, in order of number.
void fuser_advance(Fuser *fuser, double time, EstimateArray *estimates);

/// The bearings left out so far.
FuserLosses fuser_losses(const Fuser *fuser);
