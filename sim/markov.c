#include "sim/markov.h"

#include "core/fleet/telemetry.h"

Vec3 markov_draw(Random *random, double sigma)
{
    // Statements, since C leaves the order of an initializer's expressions open.
    Vec3 value = {0};
    if (sigma > 0) {
        value.x = random_normal(random, sigma);
        value.y = random_normal(random, sigma);
        value.z = random_normal(random, sigma);
    }
    return value;
}

Vec3 markov_step(Random *random, Vec3 value, double sigma, double time)
{
    double kept = time > 0 ? exp(-TICK / time) : 0;
    return vec3_add_scaled(markov_draw(random, sigma * sqrt(1 - square(kept))), kept, value);
}
