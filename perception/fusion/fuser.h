// The fuser: tracks of moving points, from bearings that come from any number of cameras.
//
// Cameras need not be synchronised, and bearings may come late, out of order or twice. GSL's error
// handler must be off.
#pragma once

#include "core/base/memory.h"
#include "core/base/vec.h"

/// The direction in which a sensor saw something.
typedef struct Bearing {
    double time;           // s
    int sensor;            // from 0; what one sensor sees at one time is a scan
    int label;             // from 1, of the object; 0 if it has to be associated
    Vec3 origin;           // m, of the sensor
    Vec3 direction;        // unit
    double sigma;          // rad, about each axis across the ray: pixel and attitude errors
    double position_sigma; // m, of the origin, along each axis
} Bearing;

/// The surface that objects move on, which lets one camera locate them.
typedef struct Surface {
    bool present;
    double height; // m
    double sigma;  // m, of an object's height about it
} Surface;

/// Zeroed, they are the defaults.
typedef struct FuserOptions {
    Surface surface;
    double drift; // s over which a sensor's errors are correlated, or 0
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

typedef struct Fuser Fuser;

/// Creates a fuser with no tracks.
Fuser *fuser_create(FuserOptions options);

/// Releases a fuser, or nothing for NULL.
void fuser_destroy(Fuser *fuser);

/// Takes a bearing. It has no effect before the next `fuser_advance`.
void fuser_take(Fuser *fuser, const Bearing *bearing);

/// Uses the bearings taken up to `time`, which never goes back, and appends every confirmed track
/// as it is at that time.
void fuser_advance(Fuser *fuser, double time, EstimateArray *estimates);
