#include "core/base/random.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>

// Folds a value into a hash, so that neighbouring seeds and indices give unrelated streams.
static uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * 0x9E3779B97F4A7C15U;
    hash = (hash ^ (hash >> 32U)) * 0xBF58476D1CE4E5B9U;
    return hash ^ (hash >> 29U);
}

Random *random_create(uint64_t seed, const char *purpose, int index)
{
    uint64_t hash = mix(mix(1, seed), (uint64_t)index);
    for (const char *letter = purpose; *letter; letter++)
        hash = mix(hash, (unsigned char)*letter);

    Random *random = gsl_rng_alloc(gsl_rng_taus2);
    if (!random)
        abort(); // out of memory
    gsl_rng_set(random, (uint32_t)hash);
    return random;
}

void random_destroy(Random *random)
{
    gsl_rng_free(random);
}

double random_uniform(Random *random, double low, double high)
{
    return low + (high - low) * gsl_rng_uniform(random);
}

int random_below(Random *random, int count)
{
    return (int)gsl_rng_uniform_int(random, (unsigned long)count);
}

bool random_chance(Random *random, double probability)
{
    return gsl_rng_uniform(random) < probability;
}

double random_normal(Random *random, double sigma)
{
    return gsl_ran_gaussian_ziggurat(random, sigma);
}

int random_poisson(Random *random, double mean)
{
    return (int)gsl_ran_poisson(random, mean);
}
