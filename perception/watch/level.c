#include "perception/watch/level.h"

#define TOGETHER 0.3   // s between two rays, for them to be crossed
#define SPACING 0.25   // s between crossings, since rays to two objects may cross for a few seconds
#define LEAST_SINE 0.3 // of the angle between them
#define SIGMAS 3.0     // by which they may miss each other
#define MOST_LIFT 100.0 // m
#define RECENT 15.0     // s within which all the crossings must have been
#define AGREEMENT 4.0   // m between their quartiles
#define SIGNIFICANT 1.5 // of the distance between the quartiles, for the level to move
#define TRUST 5.0       // s for which their agreement stands
#define LIFT_RATE 2.0   // m/s

static void cross(Level *level, const Bearing *bearing, const Subject *subject, Vec3 cue)
{
    // The subject has moved a little between the two.
    const Bearing *anchor = &level->anchor;
    double delay = bearing->time - anchor->time;
    Vec3 base =
        vec3_sub(vec3_add_scaled(bearing->origin, -delay, subject->velocity), anchor->origin);
    Vec3 normal = vec3_cross(anchor->direction, bearing->direction);
    double sine = vec3_length(normal);
    if (anchor->sigma == 0 || anchor->sensor == bearing->sensor || fabs(delay) > TOGETHER ||
        sine < LEAST_SINE)
        return;

    // The nearest points of the two rays.
    double first = vec3_dot(vec3_cross(base, bearing->direction), normal) / square(sine);
    double second = vec3_dot(vec3_cross(base, anchor->direction), normal) / square(sine);
    double sigma = hypot(hypot(first * anchor->sigma, anchor->position_sigma),
                         hypot(second * bearing->sigma, bearing->position_sigma));
    double lift = (anchor->origin.z + first * anchor->direction.z + bearing->origin.z +
                   second * bearing->direction.z) /
                      2 -
                  cue.z;
    if (first > 0 && second > 0 && fabs(vec3_dot(base, normal)) / sine <= SIGMAS * sigma &&
        fabs(lift) <= MOST_LIFT)
        level->crossings[level->count++ % LEVEL_CROSSINGS] = (Crossing){bearing->time, lift};
}

void level_take(Level *level, const Bearing *bearing, bool own, const Subject *subject, Vec3 cue)
{
    // While two vehicles agree on the estimate, any other ray is to something else.
    if (own && level->anchor.sigma > 0 && level->anchor.sensor != bearing->sensor)
        level->agreed = bearing->time + TRUST;
    if (!own && bearing->time < level->agreed)
        return;
    const Crossing *last =
        &level->crossings[(level->count + LEVEL_CROSSINGS - 1) % LEVEL_CROSSINGS];
    if (level->count == 0 || bearing->time - last->time >= SPACING)
        cross(level, bearing, subject, cue);
    if (own)
        level->anchor = *bearing;
}

static int compare_lifts(const void *left, const void *right)
{
    double a = ((const Crossing *)left)->lift, b = ((const Crossing *)right)->lift;
    return (a > b) - (a < b);
}

void level_step(Level *level, double now)
{
    // Clutter crosses the subject's rays too, but seldom, and at any height.
    if (level->count >= LEVEL_CROSSINGS &&
        now - level->crossings[level->count % LEVEL_CROSSINGS].time <= RECENT) {
        Level sorted = *level;
        qsort(sorted.crossings, LEVEL_CROSSINGS, sizeof(Crossing), compare_lifts);
        double median = sorted.crossings[LEVEL_CROSSINGS / 2].lift;
        double spread = sorted.crossings[3 * LEVEL_CROSSINGS / 4].lift -
                        sorted.crossings[LEVEL_CROSSINGS / 4].lift;
        if (spread <= AGREEMENT && fabs(median - level->goal) > SIGNIFICANT * spread)
            level->goal = median;
        else if (spread <= AGREEMENT && level->goal != 0)
            level->goal += TICK / RECENT * (median - level->goal);
    }
    level->lift += clamp(level->goal - level->lift, -LIFT_RATE * TICK, LIFT_RATE * TICK);
}
