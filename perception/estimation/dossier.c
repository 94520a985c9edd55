#include "perception/estimation/dossier.h"

#include "core/base/angle.h"

#define LEEWAY 1.5      // times its own slack by which a mark may cross a bound without a quarrel
#define SLACKER 1.25    // times the slack of an older bound, that a newer may have and replace it
#define END_DEPTH 100.0 // m along its ray, within which an end may lie
#define CREST_ROUGHNESS 0.06 // of the nearest point's range, for it to show where the front is

// Whether one mark goes before another.
static bool precedes(const Mark *a, const Mark *b)
{
    if (a->best > 0 || b->best > 0)
        return a->far - a->near < b->far - b->near;
    return a->time > b->time;
}

// Inserts a mark in its place. If there is no room, the last one gives way.
static void add_mark(Dossier *dossier, const Mark *mark)
{
    int place = dossier->count - (dossier->count == DOSSIER_MARKS);
    dossier->count = place + 1;
    for (; place > 0 && precedes(mark, &dossier->marks[place - 1]); place--)
        dossier->marks[place] = dossier->marks[place - 1];
    dossier->marks[place] = *mark;
}

static void add_bound(Dossier *dossier, Bound bound)
{
    int sector = (int)(angle_positive(vec2_angle(bound.outward)) / TAU * DOSSIER_BOUNDS);
    dossier->bounds[sector % DOSSIER_BOUNDS] = bound;
}

// The height, signed as by `side_sign`, that a look shows the obstacle to reach at one end.
static double height_reached(const Look *look, const Fix *fix, Side end)
{
    const Mark *mark = &fix->marks[end];
    double rise = mark_rise(mark, side_sign(end), -1),
           eye = side_sign(end) * mark->origin.z - mark->shift;
    if (mark->best > 0)
        return eye + rise * (rise > 0 ? mark->near : mark->far);
    double nearest = least(fix->marks[SIDE_LEFT].near, fix->marks[SIDE_RIGHT].near);
    return rise > 0 ? eye + rise * nearest * (1 - sin(look->half)) : -INFINITY;
}

Dossier dossier_of_look(const Look *look, const Fix *fix)
{
    Dossier dossier = {
        .reached = {height_reached(look, fix, SIDE_TOP), height_reached(look, fix, SIDE_BOTTOM)}};
    if (fix->middle.best > 0)
        add_mark(&dossier, &fix->middle);
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        add_mark(&dossier, &fix->marks[side]);
        if (!look->cut[side])
            add_bound(&dossier, mark_bound(&fix->marks[side], side_sign(side)));
    }

    // Something with both ends in view may be a ball, whose top and bottom are not at its front.
    for (Side end = SIDE_TOP; end <= SIDE_BOTTOM; end++) {
        const Mark *mark = &fix->marks[end];
        if (look->cut[end])
            continue;
        dossier.ends[end - SIDE_TOP] = *mark;
        if (mark_roughness(mark) > CREST_ROUGHNESS && (look_is_whole(look) || mark->best <= 0))
            continue;
        Mark crest = *mark;
        crest.nearest = fix_end_is_near(look, end) && !look_is_afloat(look) &&
                        mark_roughness(mark) <= CREST_ROUGHNESS;
        add_mark(&dossier, &crest);
    }
    return dossier;
}

// How far out the height of an end may be, if it is read from a ray. That is least from near by and
// level with it, where the range does not matter.
static double end_error(const Mark *ray, Vec2 site)
{
    return ray->spread * vec2_distance(site, vec3_xy(ray->origin)) + fabs(ray->slope) * END_DEPTH;
}

void dossier_merge(Dossier *dossier, const Dossier *other)
{
    if (other->count == 0)
        return;
    for (int i = 0; i < 2; i++)
        dossier->reached[i] =
            greatest(dossier->count > 0 ? dossier->reached[i] : -INFINITY, other->reached[i]);
    for (int i = 0; i < other->count; i++)
        add_mark(dossier, &other->marks[i]);
    for (int i = 0; i < DOSSIER_BOUNDS; i++) {
        double old = dossier->bounds[i].slack, new = other->bounds[i].slack;
        if (new > 0 && (old <= 0 || new < SLACKER *old))
            dossier->bounds[i] = other->bounds[i];
    }

    for (int i = 0; i < 2; i++) {
        const Mark *old = &dossier->ends[i], *new = &other->ends[i];
        Vec2 site = mark_point(new, new->best > 0 ? new->best : new->limit);
        if (new->limit > 0 && (old->limit <= 0 || end_error(new, site) < end_error(old, site)))
            dossier->ends[i] = *new;
    }
}

static bool leaves_room(const Dossier *bounding, const Dossier *marked)
{
    for (int i = 0; i < marked->count; i++) {
        Stretch left = mark_confine(&marked->marks[i], bounding->bounds, DOSSIER_BOUNDS, LEEWAY);
        if (left.from >= left.to)
            return false;
    }
    return true;
}

bool dossier_agrees(const Dossier *a, const Dossier *b)
{
    return leaves_room(a, b) && leaves_room(b, a);
}
