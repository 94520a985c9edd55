// Ruin: takes strings of consecutive visits off the tours that pass near one target.
#pragma once

#include "coordinator/assign/model/schedule.h"
#include "core/base/random.h"

/// What one ruin did, and what is kept from one to the next. Zeroed, it is ready.
typedef struct Ruin {
    IntArray vehicles;          // whose tours it opened up
    IntArray removed;           // the targets of its strings, and those that come after them
    IntArray waiting;           // the nearest targets that were on no tour before, in order
    ARRAY(IntArray) neighbours; // for each target: the nearest ones, in order, once they are needed
} Ruin;

/// Ruins a schedule round a target.
void ruin_apply(Ruin *ruin, Schedule *schedule, int seed, Random *random);

/// Releases a ruin.
void ruin_free(Ruin *ruin);
