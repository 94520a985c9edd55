#include "perception/tracking/trail.h"

#define MOST_LOOKS 32   // 16 s, in which an aeroplane covers most of a camera's range
#define LEAST_LIMIT 0.2 // of the camera's range, however far it has come
#define SPECK_ANGLE 0.1 // rad, across and up
#define SPECK_SKEW 3.0  // times its size, between the ranges of its sides
#define SPECK_SIZE 14.0 // m, across and up

// A trail is ripe when one sigma of its range is this part of it. If the vehicle cannot wait, a
// rougher range will do, or any once it has come far enough that there should be a good one.
#define RIPE_ROUGHNESS 0.03
#define ENDED_ROUGHNESS 0.1
#define URGENT_ROUGHNESS 0.08
#define WARNING_SECONDS 6.0 // of flight, to replan in
#define WARNING_ROOM 100.0  // m more, to turn away in, besides the obstacle's width
#define BLIND_APPROACH 0.25 // of the camera's range

// A trail ends after the longer of these silences, so that a slow camera's survive.
#define SILENT_SECONDS 2.0
#define SILENT_GAPS 5         // of its mean time between sightings
#define SILENT_FIRST_GAP 10.0 // s, before there is such a mean

static void finish_look(Trail *trail)
{
    LookArray *looks = &trail->looks;
    if (looks->count > 0)
        trail->closed += vec2_dot(vec3_xy(vec3_sub(trail->open.origin, ARRAY_LAST(looks).origin)),
                                  trail->open.middle);
    if (looks->count == MOST_LOOKS) {
        looks->count--;
        for (int i = 0; i < looks->count; i++)
            looks->items[i] = looks->items[i + 1];
    }
    ARRAY_PUSH(looks, trail->open);
    trail->open.count = 0;
    trail->fresh = true;
}

static void trail_add(Trail *trail, const Look *look)
{
    if (look->since <= trail->until)
        return;
    if (trail->open.count > 0 && !look_merge(&trail->open, look))
        finish_look(trail);
    if (trail->open.count == 0)
        trail->open = *look;
    trail->until = look->until;
    trail->sightings++;
}

void trails_add(TrailArray *trails, const Sighting *sighting)
{
    Look look;
    if (!look_from_sighting(sighting, &look))
        return;
    ARRAY_EACH (Trail, trail, trails) {
        if (trail->vehicle == sighting->vehicle && trail->number == sighting->trail) {
            trail_add(trail, &look);
            return;
        }
    }
    ARRAY_PUSH(trails, (Trail){.vehicle = sighting->vehicle,
                               .number = sighting->trail,
                               .open = look,
                               .since = look.since,
                               .until = look.until,
                               .sightings = 1});
}

bool trail_locate(Trail *trail, double time)
{
    if (trail->open.count > 0 && time > trail->open.since + LOOK_SECONDS)
        finish_look(trail);
    if (!trail->fresh)
        return false;
    const Look *look = &ARRAY_LAST(&trail->looks);
    double limit = clamp(look->range - trail->closed, LEAST_LIMIT * look->range, look->range);
    trail->fix = fix_find(&trail->looks, limit, trail->told);
    trail->latest = dossier_of_look(look, &trail->fix);
    trail->fresh = false;
    trail->told = 0;
    return true;
}

void trail_absorb(Trail *trail)
{
    dossier_merge(&trail->dossier, &trail->latest);
    trail->prism = prism_draw(&trail->dossier);
}

bool trail_is_speck(const Trail *trail)
{
    const Look *look = &ARRAY_LAST(&trail->looks);
    const Mark *marks = trail->fix.marks, *best = &trail->latest.marks[0];
    double angle = greatest(2 * look->half, look->slopes[SIDE_TOP] - look->slopes[SIDE_BOTTOM]);
    if (angle > SPECK_ANGLE)
        return look_is_afloat(look) && angle * best->best < SPECK_SIZE;

    // What moves can often be fitted as standing still, but only in a strange shape or place.
    bool askew = look_is_whole(look) && fabs(marks[SIDE_LEFT].best - marks[SIDE_RIGHT].best) >
                                            SPECK_SKEW * angle * best->best;
    return angle * best->best < SPECK_SIZE || best->best > look->range || askew ||
           trail->fix.kinked || trail->quarrels > 0;
}

// The distance within which the trail's vehicle needs to know of the obstacle.
static double warning_distance(const Trail *trail)
{
    const Look *first = trail->looks.items, *last = &ARRAY_LAST(&trail->looks);
    double speed = vec3_distance(first->origin, last->origin) /
                   greatest(last->until - first->until, LOOK_SECONDS);
    return WARNING_ROOM + WARNING_SECONDS * speed + 2 * last->half * trail->prism.anchor.best;
}

bool trail_is_ripe(const Trail *trail, bool ended)
{
    if (trail->prism.footprint.outline.count == 0)
        return false;
    const Look *look = &ARRAY_LAST(&trail->looks);
    double roughness = mark_roughness(&trail->dossier.marks[0]);
    if (trail_is_speck(trail))
        return roughness < RIPE_ROUGHNESS && !trail->fix.kinked && trail->quarrels == 0 && !ended &&
               trail->prism.anchor.best < look->range;
    if (roughness < (ended ? ENDED_ROUGHNESS : RIPE_ROUGHNESS))
        return true;

    // A rougher one is for when the vehicle cannot wait.
    const Mark *anchor = &trail->prism.anchor;
    bool overdue = trail->closed > BLIND_APPROACH * look->range;
    bool sided = !look_is_whole(look) ||
                 least(trail->fix.marks[SIDE_LEFT].best, trail->fix.marks[SIDE_RIGHT].best) > 0;
    return (overdue || (sided && roughness < URGENT_ROUGHNESS)) &&
           anchor->near < warning_distance(trail);
}

bool trails_are_distinct(const Trail *a, const Trail *b)
{
    if (a->vehicle != b->vehicle ||
        least(a->until, b->until) - greatest(a->since, b->since) < LOOK_SECONDS / 2)
        return false;
    const Look *first = &ARRAY_LAST(&a->looks), *second = &ARRAY_LAST(&b->looks);
    return fabs(first->until - second->until) < 2 * LOOK_SECONDS &&
           vec2_distance(first->middle, second->middle) > greatest(first->half, second->half);
}

bool trail_has_ended(const Trail *trail, double time)
{
    if (trail->sightings == 1)
        return time - trail->until > SILENT_FIRST_GAP;
    double gap = (trail->until - trail->since) / (trail->sightings - 1);
    return time - trail->until > greatest(SILENT_SECONDS, SILENT_GAPS * gap);
}
