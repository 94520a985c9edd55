// The venue: where and how a mission is flown, which is no part of its scenario.
#pragma once

#include "proto/shared/board.h"

/// Zeroed, it is a simulation that runs as fast as it can.
typedef struct Venue {
    const char *listen;  // the endpoint for real vehicles and operators, or NULL
    const char *key;     // the file of the coordinator's secret key, or NULL
    const char *allowed; // the file that lists the keys that it admits, or NULL
    double pace;         // simulated seconds to one of the clock; 0 for as fast as it goes
    const char *journal; // the path of the journal; the supervisor sets it
    double launched;     // Unix time of the launch, if an earlier `skein run` made it; else 0
    Board board;         // the supervisor sets it
} Venue;
