// Seeded random numbers. Each user has a generator of its own, so none disturbs another's sequence.
#pragma once

#include <gsl/gsl_rng.h>
#include <stdbool.h>
#include <stdint.h>

typedef gsl_rng Random;

/// Creates the generator for one `purpose` and `index` (a vehicle's, say) under a mission's seed.
Random *random_create(uint64_t seed, const char *purpose, int index);

/// Releases a generator, or nothing for NULL.
void random_destroy(Random *random);

/// A number from `low` up to `high`.
double random_uniform(Random *random, double low, double high);

/// An integer from 0 to `count` - 1.
int random_below(Random *random, int count);

/// True with the given probability.
bool random_chance(Random *random, double probability);

/// A normal deviate with a mean of zero.
double random_normal(Random *random, double sigma);

/// A Poisson count.
int random_poisson(Random *random, double mean);
