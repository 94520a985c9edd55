#include "sim/wind.h"

#include "core/fleet/response.h"
#include "core/fleet/telemetry.h"
#include "sim/markov.h"

void wind_advance(Wind *wind, Random *random)
{
    wind->process = markov_step(random, wind->process, wind->sigma, GUST_TIME);
    Vec3 gust = vec3_at(vec3_xy(wind->process), GUST_VERTICAL * wind->process.z);
    wind->onset = least(wind->onset + TICK / GUST_TIME, 1);
    wind->from = wind->to;
    wind->to = response_saturate(vec3_scale(gust, wind->onset), WIND_GUST_BOUND * wind->sigma);
}

Vec3 wind_velocity(const Wind *wind, double elapsed)
{
    return vec3_add(wind->mean, vec3_lerp(wind->from, wind->to, elapsed / TICK));
}
