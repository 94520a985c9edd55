// An airfield: posers on their links, and the record of their true flights.
#pragma once

#include "proto/mavlink/link.h"
#include "sim/pose/options.h"
#include "sim/pose/poser.h"

#include <stdio.h>

/// An aircraft and its place on the airfield.
typedef struct Stand {
    Poser poser;
    MavLink *link;
    bool first; // on its link, which it therefore owns and reads
} Stand;

typedef struct Airfield {
    ARRAY(Stand) stands;
    FILE *record;  // or NULL
    double epoch;  // s since 1970 at time zero, for the record
    int64_t steps; // of AIRFRAME_STEP, so far
} Airfield;

/// Makes the aircraft, and opens their links and the record. Close it even if this fails.
bool airfield_open(Airfield *airfield, const PoseOptions *options, Error *error);

/// Flies every aircraft up to `time` seconds from the start, and serves the links.
void airfield_advance(Airfield *airfield, double time);

/// Waits until something comes or the next step is due. It is now `time`.
void airfield_wait(const Airfield *airfield, double time);

/// Releases everything. Fails if the record could not be written.
bool airfield_close(Airfield *airfield, Error *error);
