// What is learnt of a sensor as it runs: how much of its error drifts, and how much clutter it
// sees.
#pragma once

#include "perception/fusion/bearing.h"
#include "perception/fusion/surface.h"

/// What holds for all sensors and objects.
typedef struct Setting {
    Surface surface;
    double drift;     // s over which the drifting part of an error is correlated
    bool drift_known; // the user says that errors drift
} Setting;

/// Zeroed, nothing is known.
typedef struct Temper {
    double roughness;       // the variance from one scan to the next, over the stated variance
    int samples;            // that it is the mean of
    double strays;          // bearings in a scan that belong to nothing known
    Vec3 middle;            // the mean of their directions
    int scans, stray_count; // that those two are the means of
} Temper;

/// Notes one measure of roughness.
void temper_note_roughness(Temper *temper, double roughness);

/// The part of the stated variance that is new in each scan. Over 1 if the sensor is worse than it
/// says. What it leaves of 1 drifts.
double temper_white(const Temper *temper, const Setting *setting);

/// Notes a bearing that belongs to nothing known.
void temper_note_stray(Temper *temper, Vec3 direction);

/// Notes the end of a scan that had this many of them.
void temper_note_scan(Temper *temper, int strays);

/// False bearings in a scan, for each steradian.
double temper_clutter(const Temper *temper);
