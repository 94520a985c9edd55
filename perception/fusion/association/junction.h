// Finds where the bearings of different sensors meet, and tells objects from ghosts.
//
// Rays to different objects cross too. A place that more sensors agree on is believed first. A
// place is not believed while one of its lines has another that is as good.
#pragma once

#include "perception/fusion/association/history.h"

#define MOST_LINES 8 // in one junction

/// The bearings of something whose range is not known.
typedef struct Sightline {
    const History *history;
    int owner;  // the caller's own index
    bool sure;  // that it is an object, and not clutter
    bool taken; // by a junction
} Sightline;

typedef ARRAY(Sightline) SightlineArray;

typedef struct Junction {
    int lines[MOST_LINES]; // their indices
    int count;
    Triangulation place;
} Junction;

typedef ARRAY(Junction) JunctionArray;

/// Fills `found` with the junctions to be believed, and marks their lines as taken.
void junction_find(SightlineArray *lines, const Setting *setting, double time,
                   JunctionArray *found);
