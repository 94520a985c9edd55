// A streak: one vehicle's sightings of one small thing, linked from frame to frame.
#pragma once

#include "core/vision/sighting.h"

#define STREAK_MEMORY 16.0 // s of blips that are kept

/// A whole outline, as a direction and an apparent size.
typedef struct Blip {
    double time;    // s
    Vec3 origin;    // m
    Vec3 direction; // unit, to the middle
    double size;    // rad, the mean of its width and its height
} Blip;

/// The errors and the reach of the camera that made a streak.
typedef struct Eye {
    double pixel_sigma;    // rad
    double attitude_sigma; // rad
    double position_sigma; // m
    double drift;          // s over which the last two are correlated, or 0
    double range;          // m
} Eye;

typedef struct Streak {
    int vehicle; // index
    Eye eye;
    ARRAY(Blip) blips; // in order of time; never empty
    double score;      // the log of how much likelier they are from a thing than from clutter

    // A Kalman filter on the direction, with the same errors on both axes.
    Vec3 direction;       // unit, at the last blip
    Vec3 rate;            // rad/s
    double variance;      // rad^2, of the direction
    double shared;        // rad^2/s, its covariance with the rate
    double rate_variance; // rad^2/s^2
    double size;          // rad, smoothed

    // What the sentinel has made of it.
    int id;          // of the intruder that it has been reported as, or 0
    bool claimed;    // it is an intruder, by the latest fit
    bool moves;      // it has been shown not to stand still
    double measured; // m across, when its range was last resolved; or 0
    double surveyed; // s, the time of its last blip when it was last fitted
    double due;      // s, when it may be fitted again
} Streak;

typedef ARRAY(Streak) StreakArray;

/// Level and upward unit vectors at right angles to a direction.
typedef struct Across {
    Vec3 right, up;
} Across;

/// The axes across a unit direction.
Across streak_across(Vec3 direction);

/// Adds a sighting to the streak that it continues, or starts one. It is ignored if it is cut, is
/// not shaped like an aircraft, is a repeat, or is older than another from its vehicle.
void streaks_add(StreakArray *streaks, const Sighting *sighting);

/// Forgets the blips and the streaks that are too old to be of use at a time.
void streaks_prune(StreakArray *streaks, double time);

/// Releases streaks and their array.
void streaks_free(StreakArray *streaks);

/// Whether a streak is too long and too smooth to be clutter.
bool streak_is_confirmed(const Streak *streak);

/// Whether a sighting, whole or cut, lies within where a streak's thing is by then.
bool streak_covers(const Streak *streak, const Sighting *sighting);

/// The time of its last blip.
double streak_end(const Streak *streak);
