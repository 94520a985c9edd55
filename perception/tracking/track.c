#include "perception/tracking/track.h"

#define TOUCHING 5.0        // m between a look and an outline, within which they may be one thing
#define SURE_ROUGHNESS 0.06 // of a range that tells one obstacle from the next
#define HEIGHT_LEEWAY 5.0   // m by which a look may overtop a track, or fall short

// One sigma by which the core's middle misses the true one, as parts of its radius.
#define LOPSIDED 0.03 // sideways
#define DEEP 0.4      // along the line of sight

#define UNBOUNDED_BAND 100.0 // m that stand for the height of something with no end in the band

void track_fall(Track *track, TrackState state, double time)
{
    track->state = state;
    track->fell = time;
    track->news = true;
    if (state == TRACK_GONE)
        track->seen = time;
}

void track_feed(Track *track, Trail *trail)
{
    trail->track = track->number;
    track->sightings += trail->sightings - trail->counted;
    trail->counted = trail->sightings;
    track->seen = greatest(track->seen, trail->until);
    track->stale = true;

    // Only a whole outline shows that it is small.
    const Mark *mark = &trail->latest.marks[0];
    if (mark_roughness(mark) < SURE_ROUGHNESS)
        track->solid =
            !trail_is_speck(trail) || (track->solid && !look_is_afloat(&ARRAY_LAST(&trail->looks)));
    track->farthest = greatest(track->farthest, mark->best > 0 ? mark->best + trail->closed : 0);
}

bool track_estimate(Track *track, const TrailArray *trails)
{
    track->dossier = track->remembered;
    ARRAY_EACH (const Trail, trail, trails) {
        if (trail->track != track->number)
            continue;
        if (track->dossier.count + trail->dossier.count > DOSSIER_MARKS)
            prism_draw(&track->dossier);
        dossier_merge(&track->dossier, &trail->dossier);
    }
    track->stale = false;
    Prism prism = prism_draw(&track->dossier);
    if (prism.footprint.outline.count == 0)
        return false;
    track->prism = prism;
    track->news = true;
    return true;
}

void track_remember(Track *track, const Dossier *dossier)
{
    dossier_merge(&track->remembered, dossier);
    prism_draw(&track->remembered);
    track->stale = true;
}

// Whether a look's rays to the top and the bottom can be those of the track's obstacle.
static bool heights_agree(const Track *track, const Trail *trail)
{
    const Prism *prism = &track->prism;
    for (Side end = SIDE_TOP; end <= SIDE_BOTTOM; end++) {
        const Mark *mark = &trail->fix.marks[end];
        double near = convex_distance(&prism->footprint.outline, vec3_xy(mark->origin));
        double far = convex_reach(&prism->footprint.outline, vec3_xy(mark->origin));
        double sign = side_sign(end), eye = sign * mark->origin.z;
        double low = mark_rise(mark, sign, -1), high = mark_rise(mark, sign, 1);
        bool overtops = eye + least(low * near, low * far) >
                        sign * (end == SIDE_TOP ? prism->top : prism->base) + HEIGHT_LEEWAY;
        bool falls_short = eye + greatest(high * near, high * far) <
                           track->dossier.reached[end - SIDE_TOP] - HEIGHT_LEEWAY;
        if (overtops || (falls_short && !ARRAY_LAST(&trail->looks).cut[end]))
            return false;
    }
    return true;
}

// Whether a look with no good range would cut into the core. It may be of something in line.
static bool cuts_blindly(const Track *track, const Trail *trail)
{
    if (mark_roughness(&trail->latest.marks[0]) < SURE_ROUGHNESS)
        return false;
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        Bound bound = mark_bound(&trail->fix.marks[side], side_sign(side));
        if (!ARRAY_LAST(&trail->looks).cut[side] &&
            convex_support(&track->prism.footprint.core, bound.outward) >
                vec2_dot(bound.point, bound.outward))
            return true;
    }
    return false;
}

bool track_admits(const Track *track, const Trail *trail)
{
    if (track->state != TRACK_STANDS ||
        (trail->track != track->number && cuts_blindly(track, trail)) ||
        !dossier_agrees(&track->dossier, &trail->latest))
        return false;

    // The wedge between the sides, over the ranges that they may have, must touch the outline.
    Convex wedge = {0};
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const Mark *mark = &trail->fix.marks[side];
        double far = isfinite(mark->far) ? mark->far : 2 * ARRAY_LAST(&trail->looks).range;
        Convex line = mark_line(mark, (Stretch){mark->near, far});
        convex_add(&wedge, line.vertices, line.count);
    }
    return convex_gap(&wedge, &track->prism.footprint.outline) < TOUCHING &&
           heights_agree(track, trail);
}

TrackReport track_report(const Track *track, int vehicle, double time, const Airspace *airspace)
{
    // It is somewhere in the part of its height that is within the flight band.
    const Prism *prism = &track->prism;
    const Mark *anchor = &prism->anchor;
    double low = clamp(airspace->floor, prism->base, prism->top);
    double high = clamp(airspace->ceiling, prism->base, prism->top);
    low = isfinite(low) ? low : least(high, anchor->origin.z) - UNBOUNDED_BAND / 2;
    high = isfinite(high) ? high : greatest(low, anchor->origin.z) + UNBOUNDED_BAND / 2;

    // Its middle is as sure as its best mark, but for the depth that has not been seen.
    Vec2 center = convex_center(&prism->footprint.core);
    Vec2 along = vec2_unit(vec2_sub(center, vec3_xy(anchor->origin)));
    double size = convex_reach(&prism->footprint.core, center);
    double sideways =
        square(mark_slack(anchor, anchor->best) / MARK_SIGMAS) + square(LOPSIDED * size);
    double more = square((anchor->best - anchor->near) / MARK_SIGMAS) + square(DEEP * size);
    return (TrackReport){.time = time,
                         .vehicle = vehicle,
                         .track = track->number,
                         .sightings = track->sightings,
                         .seen = track->seen,
                         .state = track->state,
                         .position = vec3_at(center, (low + high) / 2),
                         .covariance = {sideways + more * square(along.x), more * along.x * along.y,
                                        0, sideways + more * square(along.y), 0,
                                        square(high - low) / 12},
                         .footprint = prism->footprint,
                         .base = prism->base,
                         .top = prism->top};
}
