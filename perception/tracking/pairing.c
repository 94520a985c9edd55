#include "perception/tracking/pairing.h"

#define STILL_SECONDS 3.0   // for which a camera must have stood
#define STILL_SPEED 1.0     // m/s
#define LEAST_CROSSING 0.25 // the sine of the angle between two rays
#define SAME_RANGE 0.05     // of the range, within which two crossings are one
#define WIDTH_RATIO 1.45    // between two views of one obstacle: a square's diagonal to its side

// Whether a trail is whole, and its camera has stood still while it looked.
static bool wants_partner(const Trail *trail)
{
    if (trail->track || trail->looks.count == 0)
        return false;
    const Look *first = trail->looks.items, *last = &ARRAY_LAST(&trail->looks);
    double time = last->until - first->until;
    return look_is_whole(last) && time > STILL_SECONDS &&
           vec3_distance(first->origin, last->origin) < STILL_SPEED * time;
}

// The range from one trail to where another may be of the same obstacle, or 0.
static double crossing(const Trail *trail, const Trail *other)
{
    if (trail->vehicle == other->vehicle || other->looks.count == 0 ||
        !look_is_whole(&ARRAY_LAST(&other->looks)))
        return 0;
    const Look *a = &ARRAY_LAST(&trail->looks), *b = &ARRAY_LAST(&other->looks);
    Vec2 baseline = vec3_xy(vec3_sub(b->origin, a->origin));
    double sine = vec2_cross(a->middle, b->middle);
    if (fabs(sine) < LEAST_CROSSING)
        return 0;
    double from_a = vec2_cross(baseline, b->middle) / sine;
    double from_b = vec2_cross(baseline, a->middle) / sine;
    double wide_a = from_a * sin(a->half), wide_b = from_b * sin(b->half);
    bool seen =
        from_a > 0 && from_b > 0 && from_a - wide_a < a->range && from_b - wide_b < b->range;
    bool alike = wide_a < WIDTH_RATIO * wide_b && wide_b < WIDTH_RATIO * wide_a;
    return seen && alike ? from_a * cos(a->half) : 0;
}

// A trail that crosses this one, or NULL if none does or there are crossings at different ranges.
static const Trail *only_partner(const TrailArray *trails, const Trail *trail)
{
    const Trail *partner = NULL;
    ARRAY_EACH (const Trail, other, trails) {
        double range = crossing(trail, other);
        if (range <= 0)
            continue;
        if (partner && (other->vehicle == partner->vehicle ||
                        fabs(range - crossing(trail, partner)) > SAME_RANGE * range))
            return NULL;
        partner = other;
    }
    return partner;
}

void pairing_tell(TrailArray *trails)
{
    ARRAY_EACH (Trail, trail, trails) {
        const Trail *partner = wants_partner(trail) ? only_partner(trails, trail) : NULL;
        if (partner && wants_partner(partner) && only_partner(trails, partner))
            trail->told = crossing(trail, partner);
    }
}
