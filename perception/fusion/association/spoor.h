// A spoor: the bearings of something that has no position yet.
//
// One with a label gathers that label's bearings from all sensors. One without follows a direction
// in one sensor's scans, with a Kalman filter, and so tells an object from clutter.
#pragma once

#include "perception/fusion/association/history.h"

#define DETECTION 0.8  // the probability that a scan shows an object, where nothing better is known
#define MISS_STEP 0.08 // s; scans closer together than this may be parts of one

typedef struct Spoor {
    Vec3 direction;   // unit, at the time of the newest bearing
    Vec3 rate;        // rad/s, of the direction
    double spread[3]; // the covariance along each axis: of the direction, of both, of the rate
    double score;     // the log of the likelihood of an object over that of clutter
    double judged;    // s, when it was last seen or missed
    int misses;       // since it was last seen
    History history;
} Spoor;

typedef ARRAY(Spoor) SpoorArray;

/// Starts a spoor.
void spoor_start(Spoor *spoor, const Bearing *bearing);

/// The probability density of a bearing, in 1/sr. Zero outside the gate.
double spoor_density(const Spoor *spoor, const Bearing *bearing);

/// Adds a bearing, from a scan with `clutter` false ones in each steradian.
void spoor_extend(Spoor *spoor, const Bearing *bearing, double clutter);

/// Notes a scan by its sensor that did not show it.
void spoor_miss(Spoor *spoor, double time);

/// Whether it is surely of an object.
bool spoor_is_sure(const Spoor *spoor);

/// Whether it has ended.
bool spoor_is_lost(const Spoor *spoor, double time);
