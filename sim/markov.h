// A first-order Gauss-Markov process in three dimensions: gusts, and navigation errors.
#pragma once

#include "core/base/random.h"
#include "core/base/vec.h"

/// Three independent normal deviates.
Vec3 markov_draw(Random *random, double sigma);

/// The value one `TICK` later, of a process that is correlated over `time` seconds and has this
/// sigma on each axis. With a time of zero it is white.
Vec3 markov_step(Random *random, Vec3 value, double sigma, double time);
