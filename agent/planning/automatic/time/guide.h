// A guide: a clear path, with an estimate of the time to go from each point of it at each moment.
//
// The path is cut into stations that are one step of time apart at top speed. In each step a
// vehicle moves on by a station or stays where it is. Dynamic programming, backwards from the goal,
// adds a price for meeting anything, and for staying where there is no room to loiter.
#pragma once

#include "agent/planning/leg.h"

#define GUIDE_PATIENCE 600.0 // s beyond the flight itself, over which things are waited for
#define GUIDE_SHUT 1000.0    // s that are added for being in a zone, or late

typedef struct Station {
    Vec3 position;   // m
    double distance; // m along the path
    bool roomy;      // a circle fits beside it
} Station;

typedef struct Guide {
    const Path *path;   // borrowed
    double start, step; // s
    int steps;
    ARRAY(Station) stations; // from the start to the goal
    float *to_go;            // s, for each station and then each step
} Guide;

/// Makes the guide along a clear path of a leg.
Guide guide_make(const Leg *leg, const Path *path);

/// Releases a guide.
void guide_free(Guide *guide);

/// The last station at or before a distance along the path.
int guide_station(const Guide *guide, double distance);

/// The seconds to go from a station at a time, with the prices of what is met on the best way.
double guide_to_go(const Guide *guide, int station, double time);
