#include "perception/tracking/tracker.h"

#include "perception/tracking/pairing.h"

#define OUT_OF_BAND 10.0      // m beyond the clearance from the floor or the ceiling
#define REDRAW_SECONDS 0.3    // between two drawings of a track, however many trails feed it
#define SPECK_SECONDS 8.0     // unseen, after which a speck may be anywhere
#define MOURNING_SECONDS 10.0 // for which a fallen track is still reported, in case of loss

static Track *find_track(Tracker *tracker, int number)
{
    ARRAY_EACH (Track, track, &tracker->tracks)
        if (track->number == number && track->state == TRACK_STANDS)
            return track;
    return NULL;
}

static bool is_out_of_band(const Prism *prism, const Airspace *airspace)
{
    double room = airspace->clearance + OUT_OF_BAND;
    return prism->top < airspace->floor - room || prism->base > airspace->ceiling + room;
}

// Whether a trail has been seen side by side with one that feeds a track.
static bool has_rival(const Tracker *tracker, const Trail *trail, const Track *track)
{
    ARRAY_EACH (const Trail, other, &tracker->trails)
        if (other->track == track->number && other != trail && trails_are_distinct(trail, other))
            return true;
    return false;
}

// The nearest track that admits a trail, which would hide any other; or NULL.
static Track *best_track(Tracker *tracker, const Trail *trail)
{
    Track *best = NULL;
    double nearest = INFINITY;
    Vec2 eye = vec3_xy(ARRAY_LAST(&trail->looks).origin);
    ARRAY_EACH (Track, track, &tracker->tracks) {
        if (!track_admits(track, trail) || has_rival(tracker, trail, track))
            continue;
        double distance = convex_distance(&track->prism.footprint.core, eye);
        if (distance < nearest) {
            best = track;
            nearest = distance;
        }
    }
    return best;
}

// Starts a track from a trail that has none, if it is time to.
static void consider(Tracker *tracker, Trail *trail, bool ended, const Airspace *airspace)
{
    if (trail->track || !trail_is_ripe(trail, ended) || is_out_of_band(&trail->prism, airspace))
        return;
    ARRAY_PUSH(&tracker->tracks, (Track){.number = ++tracker->numbers,
                                         .dossier = trail->dossier,
                                         .prism = trail->prism,
                                         .seen = trail->until,
                                         .solid = !trail_is_speck(trail)});
    track_feed(&ARRAY_LAST(&tracker->tracks), trail);
}

// Takes in a trail's new look, and finds its track.
static void associate(Tracker *tracker, Trail *trail)
{
    // A look that contradicts its own trail is of something that moves, or an edge has slipped from
    // one obstacle to the next. Only in the second case do the earlier looks still hold.
    Track *track = find_track(tracker, trail->track);
    if (!dossier_agrees(&trail->dossier, &trail->latest)) {
        if (track && !look_is_afloat(&ARRAY_LAST(&trail->looks)))
            track_remember(track, &trail->dossier);
        trail->quarrels++;
        trail->dossier = (Dossier){0};
    }
    trail_absorb(trail);

    if (track)
        track->stale = true;
    if (!track || !track_admits(track, trail))
        track = best_track(tracker, trail);
    trail->track = 0;
    if (track)
        track_feed(track, trail);
}

// Hands the evidence of a trail that has ended to its track.
static void retire(Tracker *tracker, int index)
{
    Trail *trail = &tracker->trails.items[index];
    Track *track = find_track(tracker, trail->track);
    if (track)
        track_remember(track, &trail->dossier);
    ARRAY_FREE(&trail->looks);
    ARRAY_REMOVE(&tracker->trails, index);
}

static bool are_rivals(const Tracker *tracker, const Track *a, const Track *b)
{
    ARRAY_EACH (const Trail, trail, &tracker->trails)
        if (trail->track == a->number && has_rival(tracker, trail, b))
            return true;
    return false;
}

// Another track that is of the same obstacle, such as the other end of a wall; or NULL.
static Track *find_twin(Tracker *tracker, const Track *track)
{
    const Prism *prism = &track->prism;
    ARRAY_EACH (Track, other, &tracker->tracks)
        if (other != track && other->state == TRACK_STANDS && other->prism.base <= prism->top &&
            prism->base <= other->prism.top && other->solid == track->solid &&
            convex_overlaps(&other->prism.footprint.outline, &prism->footprint.outline) &&
            dossier_agrees(&other->dossier, &track->dossier) && !are_rivals(tracker, track, other))
            return other;
    return NULL;
}

// Makes the younger of two tracks a part of the older.
static void unite(Tracker *tracker, Track *a, Track *b, double time)
{
    Track *older = a->number < b->number ? a : b, *younger = older == a ? b : a;
    ARRAY_EACH (Trail, trail, &tracker->trails)
        if (trail->track == younger->number)
            trail->track = older->number;
    track_remember(older, &younger->remembered);
    older->sightings += younger->sightings;
    older->seen = greatest(older->seen, younger->seen);
    track_estimate(older, &tracker->trails);
    track_fall(younger, TRACK_RETRACTED, time);
}

static void review_track(Tracker *tracker, Track *track, double time, const Airspace *airspace)
{
    bool stale = track->stale && time - track->drawn > REDRAW_SECONDS;
    track->drawn = stale ? time : track->drawn;
    bool lapsed = !track->solid && time - track->seen > SPECK_SECONDS;
    if (lapsed || (stale && !track_estimate(track, &tracker->trails)) ||
        is_out_of_band(&track->prism, airspace)) {
        track_fall(track, TRACK_RETRACTED, time);
        return;
    }
    Track *twin = stale ? find_twin(tracker, track) : NULL;
    if (twin)
        unite(tracker, track, twin, time);
}

void tracker_review(Tracker *tracker, double time, const Airspace *airspace)
{
    pairing_tell(&tracker->trails);
    for (int i = tracker->trails.count - 1; i >= 0; i--) {
        Trail *trail = &tracker->trails.items[i];
        bool located = trail_locate(trail, time), ended = trail_has_ended(trail, time);
        if (located)
            associate(tracker, trail);
        if (located || ended)
            consider(tracker, trail, ended, airspace);
        if (ended)
            retire(tracker, i);
    }
    for (int i = tracker->tracks.count - 1; i >= 0; i--) {
        Track *track = &tracker->tracks.items[i];
        if (track->state == TRACK_STANDS)
            review_track(tracker, track, time, airspace);
        else if (time - track->fell > MOURNING_SECONDS)
            ARRAY_REMOVE(&tracker->tracks, i);
    }
}

void tracker_free(Tracker *tracker)
{
    ARRAY_EACH (Trail, trail, &tracker->trails)
        ARRAY_FREE(&trail->looks);
    ARRAY_FREE(&tracker->trails);
    ARRAY_FREE(&tracker->tracks);
}
