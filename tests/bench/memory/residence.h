// The memory that the processes of one vehicle use, as /proc tells it.
#pragma once

#include "proto/shared/board.h"

/// In megabytes of a million bytes.
typedef struct Residence {
    double agent, perception,
        host;            // the resident set of each, with its shared memory and libraries
    double proportional; // of them all, with each page divided among those that map it
    double board;        // all that the shared memory holds, for every vehicle
} Residence;

/// Maps the board that a running `skein run` or `skein-agent` has made. False if it has none yet.
bool residence_find_board(pid_t parent, Board *board);

/// Measures a board's maker if it is a vehicle's host, and its children for one vehicle: the
/// host's own, or else the scenario's first.
Residence residence_measure(pid_t parent, Board board);
