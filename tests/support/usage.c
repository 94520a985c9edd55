#include "tests/support/usage.h"

#include <check.h>

Usage usage_measure(const Flight *flight, Vec3 wind)
{
    Usage usage = {.slowest = INFINITY};
    Vec3 before = {0};
    for (int i = 1; i < flight->count; i++) {
        const Sample *from = &flight->items[i - 1], *to = &flight->items[i];
        double duration = to->time - from->time;
        Vec3 air = vec3_sub(vec3_scale(vec3_sub(to->position, from->position), 1 / duration), wind);
        double speed = vec3_length(air);
        usage.slowest = least(usage.slowest, speed);
        usage.fastest = greatest(usage.fastest, speed);
        usage.climb = greatest(usage.climb, fabs(vec3_pitch(air)));

        if (i > 1) {
            double earlier = from->time - flight->items[i - 2].time;
            double span = (earlier + duration) / 2;
            double distance = (vec3_length(before) * earlier + speed * duration) / 2;
            usage.curvature = fmax(usage.curvature, vec3_angle_between(before, air) / distance);
            usage.speed_change =
                greatest(usage.speed_change, fabs(speed - vec3_length(before)) / span);
            usage.acceleration = greatest(usage.acceleration, vec3_distance(before, air) / span);
        }
        before = air;
    }
    return usage;
}

void usage_assert_within(Usage usage, const Performance *limits, double tolerance)
{
    double loose = 1 + tolerance;
    ck_assert_double_le(usage.fastest, limits->fastest * loose);
    ck_assert_double_ge(usage.slowest, limits->slowest / loose);
    if (limits->turn_radius == 0) {
        ck_assert_double_le(usage.acceleration, limits->acceleration * loose);
        return;
    }
    ck_assert_double_le(usage.speed_change, limits->acceleration * loose);
    ck_assert_double_le(usage.curvature * limits->turn_radius, loose);
    ck_assert_double_le(usage.climb, limits->climb_angle * loose);
}
