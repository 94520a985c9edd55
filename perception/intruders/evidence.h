// Evidence: the streaks of one thing, averaged into a few bearings with known errors.
#pragma once

#include "perception/intruders/streak.h"

#define EVIDENCE_MOMENT 0.75 // s of blips to a bearing

/// The mean of a streak's blips over a moment.
typedef struct Bearing {
    Blip blip;
    Across across;
    int vehicle; // index
    Eye eye;
    int count;      // of blips
    double sweep;   // rad between the first and the last of them
    double memory;  // the share of its pose's error that the bearing before it had too
    double share;   // of the variance of one frame's pose, that its own has
    bool outermost; // it is its streak's first or last, where a course is farthest off
} Bearing;

/// What guesses are fitted to.
typedef struct Evidence {
    double time;             // s, for which courses are given
    ARRAY(Bearing) bearings; // streak by streak, each in order of time
    int first_count;         // of them, from the first streak
    double size;             // m across, as the first streak's thing has been measured before; or 0
} Evidence;

/// Replaces the bearings with those of some streaks, from `since` on. Each streak must have a blip
/// that late.
void evidence_gather(Evidence *evidence, Streak *const *streaks, int count, double since);

/// Whether the first streak's thing is plainly growing in the image.
bool evidence_looms(const Evidence *evidence);

/// The first streak's last bearing.
const Blip *evidence_anchor(const Evidence *evidence);
