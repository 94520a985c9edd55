// The wind that one vehicle feels: a mean, and gusts of its own.
#pragma once

#include "core/base/random.h"
#include "core/base/vec.h"

#define WIND_GUST_BOUND 3.9 // sigmas that the speed of a gust never exceeds

typedef struct Wind {
    Vec3 mean;     // m/s
    double sigma;  // m/s, of the gusts on each horizontal axis
    Vec3 process;  // m/s, the Gauss-Markov process that the gusts are made of
    double onset;  // from 0 to 1: how much of it is felt so far
    Vec3 from, to; // m/s, the gust at the start and at the end of the present tick
} Wind;

/// Moves on to the next tick. Gusts fade in, since a vehicle starts in trim.
void wind_advance(Wind *wind, Random *random);

/// The velocity of the air at `elapsed` seconds into the present tick.
Vec3 wind_velocity(const Wind *wind, double elapsed);
