#include "perception/tracking/trail.h"

#define FEWEST_SIGHTINGS 4 // for a range, so that some are left over to check it
#define LEAST_BASELINE 8   // sigmas of position; less may be noise alone
#define FREE_SIGMA 0.3     // of the distance, if the object is not taken as round
#define RANGED_SIGMA 0.15  // of the distance; beyond it a fix's errors are far from Gaussian

// A trail ends after the longer of these silences, so that a slow camera's survive.
#define SILENT_SECONDS 2.0
#define SILENT_GAPS 5         // of its mean time between sightings
#define SILENT_FIRST_GAP 10.0 // s, before there is such a mean

void trails_add(TrailArray *trails, const Sighting *sighting)
{
    Look look;
    if (!look_from_sighting(sighting, &look))
        return;
    ARRAY_EACH (Trail, trail, trails) {
        if (trail->vehicle != sighting->vehicle || trail->number != sighting->trail)
            continue;
        if (look.since <= ARRAY_LAST(&trail->looks).until)
            return;
        bool merged = look_merge(&ARRAY_LAST(&trail->looks), &look);
        if (!merged)
            ARRAY_PUSH(&trail->looks, look);
        trail->sightings++;
        trail->fresh = trail->fresh || !merged;
        return;
    }

    Trail trail = {.vehicle = sighting->vehicle,
                   .number = sighting->trail,
                   .since = look.since,
                   .sightings = 1};
    ARRAY_PUSH(&trail.looks, look);
    ARRAY_PUSH(trails, trail);
}

double trail_distance(const Trail *trail, Vec2 point)
{
    return vec2_distance(vec3_xy(ARRAY_LAST(&trail->looks).origin), point);
}

// Whether the camera has moved enough for a fit to be worth trying.
static bool has_baseline(const Trail *trail)
{
    const Look *first = trail->looks.items;
    ARRAY_EACH (const Look, look, &trail->looks)
        if (vec2_distance(vec3_xy(look->origin), vec3_xy(first->origin)) >
            LEAST_BASELINE * sqrt(first->position_variance))
            return true;
    return false;
}

void trail_locate(Trail *trail)
{
    // Go on from the last fix if there is one, which takes fewer iterations.
    Fix *fix = &trail->free;
    Gaussian prior = fix_vague_prior(fix);
    bool found = trail->ranged && !fix->partial && fix_refine(&trail->looks, &prior, fix);
    if (!found && trail->sightings >= FEWEST_SIGHTINGS && has_baseline(trail))
        found = fix_find(&trail->looks, fix);

    trail->fix = *fix;
    trail->ranged = false;
    if (!found)
        return;

    // The distance is taken half-way along, where it does not vanish as the vehicle passes.
    fix_prefer_round(&trail->fix, ROUND_GATE);
    Vec2 origin = vec3_xy(trail->looks.items[trail->looks.count / 2].origin);
    double distance = vec2_distance(origin, fix_center(fix));
    trail->ranged =
        fix_sigma(fix) < FREE_SIGMA * distance && fix_sigma(&trail->fix) < RANGED_SIGMA * distance;
}

bool trail_has_ended(const Trail *trail, double time)
{
    double last = ARRAY_LAST(&trail->looks).until;
    if (trail->sightings == 1)
        return time - last > SILENT_FIRST_GAP;
    double gap = (last - trail->since) / (trail->sightings - 1);
    return time - last > greatest(SILENT_SECONDS, SILENT_GAPS * gap);
}
