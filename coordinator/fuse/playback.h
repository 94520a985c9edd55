// Plays a logbook through the fuser, and writes its tracks as tracks.csv.
#pragma once

#include "coordinator/fuse/logbook.h"
#include "perception/fusion/fuser.h"

#include <stdio.h>

/// What came of a playback.
typedef struct Playback {
    long rows;     // written
    long repeated; // bearings that the logbook has twice
    int unlocated; // labels that never had a track
    int example;   // one of those, as an index
} Playback;

/// Writes rows at the multiples of `step` seconds, each from the bearings up to its time. Failure
/// is left to `ferror`.
Playback playback_write(const Logbook *logbook, FuserOptions options, double step, FILE *file);
