#include "perception/tracking/pairing.h"

#define PAIR_LOOKS 6     // the newest of each trail, three seconds' worth
#define STILL 0.02       // of the camera's range: the most that it may move in that time
#define WIDTH_SIGMA 0.01 // of the half-width: the widths can be compared only if it is round
#define PAIR_SIGMA 0.05  // of the distance; rays that are more nearly parallel give no fix
#define SAME_PLACE 4     // sigmas between two crossings, besides the half-width

bool trail_wants_partner(const Trail *trail)
{
    if (trail->ranged || trail->track || trail->looks.count < PAIR_LOOKS)
        return false;
    const Look *last = &ARRAY_LAST(&trail->looks), *first = last - (PAIR_LOOKS - 1);
    return look_is_whole(last) && vec3_distance(first->origin, last->origin) < STILL * last->range;
}

// Whether a trail's camera could see the fix, and the fix is good from there.
static bool suits(const Trail *trail, const Fix *fix)
{
    const Look *last = &ARRAY_LAST(&trail->looks);
    double distance = trail_distance(trail, fix_center(fix)), sigma = fix_sigma(fix);
    double gap = distance - fix_half_width(fix, last->middle, NULL) - SAME_PLACE * sigma;
    return gap < last->range && sigma < PAIR_SIGMA * distance;
}

// Where two trails cross, if they could be of one object there.
static bool cross(const Trail *a, const Trail *b, LookArray *scratch, Fix *fix)
{
    const Look *last_a = &ARRAY_LAST(&a->looks), *last_b = &ARRAY_LAST(&b->looks);
    if (a->vehicle == b->vehicle ||
        vec3_distance(last_a->origin, last_b->origin) > 2 * (last_a->range + last_b->range))
        return false;
    scratch->count = 0;
    for (int i = 0; i < PAIR_LOOKS; i++) {
        ARRAY_PUSH(scratch, last_a[-i]);
        ARRAY_PUSH(scratch, last_b[-i]);
    }
    if (!fix_find(scratch, fix) || fix->misfits)
        return false;
    Fix round = *fix;
    return fix_suppose_round(&round, WIDTH_SIGMA) < ROUND_GATE && suits(a, &round) &&
           suits(b, &round);
}

// Finds a partner for `pair->first`. False if it has none, or has crossings in two places.
static bool find_partner(TrailArray *trails, const IntArray *candidates, LookArray *scratch,
                         Pair *pair)
{
    pair->second = NULL;
    ARRAY_EACH (const int, index, candidates) {
        Trail *other = &trails->items[*index];
        Fix fix;
        if (!cross(pair->first, other, scratch, &fix))
            continue;
        if (!pair->second) {
            pair->second = other;
            pair->fix = fix;
        }
        double near = fix_half_width(&fix, ARRAY_LAST(&other->looks).middle, NULL) +
                      SAME_PLACE * (fix_sigma(&fix) + fix_sigma(&pair->fix));
        if (vec2_distance(fix_center(&fix), fix_center(&pair->fix)) > near)
            return false;
    }
    return pair->second != NULL;
}

// Whether a trail is so old that any rival which came into view with it is a candidate by now.
static bool is_ripe(const Trail *trail)
{
    return trail->looks.count >= 2 * PAIR_LOOKS;
}

bool pairing_find(TrailArray *trails, const IntArray *candidates, LookArray *scratch, Pair *pair)
{
    ARRAY_EACH (const int, index, candidates) {
        pair->first = &trails->items[*index];
        if (!is_ripe(pair->first) || !find_partner(trails, candidates, scratch, pair) ||
            !is_ripe(pair->second))
            continue;
        Pair back = {.first = pair->second};
        if (find_partner(trails, candidates, scratch, &back))
            return true;
    }
    return false;
}
