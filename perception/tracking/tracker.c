#include "perception/tracking/tracker.h"

#include "perception/tracking/pairing.h"

// Association.
#define JOIN_GATE 16.0  // chi-square
#define LEAVE_GATE 36.0 // wider, so that a trail does not come and go
#define WIDTH_RATIO 2.5 // to the widths that a track has shown, beyond which it is something else
#define MUCH_ROUGHER 3  // times a confirmed track's sigma: such a trail would add little to it
#define PAIRING_SECONDS 1.0
#define MOST_LOOKS 80 // in a trail: 40 s, longer than an approach from the limit of range

// A track is confirmed when its error is small enough to plan round. A rougher one is confirmed
// if it is out of sight and will get no better, or if the vehicle cannot wait.
#define SMALL_ERROR 9.0      // m
#define SMALL_ERROR_PART 0.2 // of the radius, if that is more
#define SETTLED_ERROR 30.0   // m
#define SETTLED_SECONDS 3.0
#define WARNING_SECONDS 10.0 // of flight, to replan and turn away in
#define WARNING_LEAST 60.0   // m
#define URGENT_ERROR 0.45    // of the distance; a rougher disc would all but cover the vehicle
#define FORGET_SECONDS 60.0  // out of sight, after which a track that is not confirmed is dropped

static Track *find_track(Tracker *tracker, int number)
{
    ARRAY_EACH (Track, track, &tracker->tracks)
        if (track->number == number)
            return track;
    return NULL;
}

// Starts a track from one trail or two.
static void start_track(Tracker *tracker, const Fix *fix, Trail *first, Trail *second)
{
    ARRAY_PUSH(&tracker->tracks, track_start(++tracker->numbers, fix));
    first->track = second->track = tracker->numbers;
    track_estimate(&ARRAY_LAST(&tracker->tracks), &tracker->trails, &tracker->scratch);
}

// Whether an obstacle of this half-width could be the track's.
static bool width_suits(const Track *track, double width, bool partial)
{
    return (partial || width > track->hull.narrowest / WIDTH_RATIO) &&
           (track->fix.partial || width < track->disc.radius * WIDTH_RATIO);
}

// The track that best matches a ranged trail, or NULL.
static Track *best_track(Tracker *tracker, const Trail *trail)
{
    double width = fix_half_width(&trail->fix, ARRAY_LAST(&trail->looks).middle, NULL);
    Track *best = NULL;
    double lowest = JOIN_GATE;
    ARRAY_EACH (Track, track, &tracker->tracks) {
        double mismatch = track_mismatch(track, &trail->fix);
        if (mismatch < lowest && width_suits(track, width, trail->fix.partial)) {
            best = track;
            lowest = mismatch;
        }
    }
    return best;
}

// Finds the track for a trail that has new sightings.
static void associate(Tracker *tracker, Trail *trail)
{
    trail->fresh = false;
    trail_locate(trail);

    // It stays with its track unless its own range now says that it is something else.
    Track *track = find_track(tracker, trail->track);
    if (track) {
        track->stale = true;
        if (!trail->ranged || track_mismatch(track, &trail->fix) < LEAVE_GATE)
            return;
        trail->track = 0;
    }
    if (!trail->ranged)
        return;

    // A rough trail may be of something in line with a confirmed track, so it waits to be sure.
    track = best_track(tracker, trail);
    if (!track) {
        start_track(tracker, &trail->fix, trail, trail);
        return;
    }
    double tolerated = greatest(MUCH_ROUGHER * fix_sigma(&track->fix), track->disc.radius / 2);
    if (!track->confirmed || fix_sigma(&trail->fix) < tolerated) {
        trail->track = track->number;
        track->stale = true;
    }
}

// Whether a trail with no range points at a track of about its width.
static bool is_explained(const Tracker *tracker, const Trail *trail)
{
    const Look *look = &ARRAY_LAST(&trail->looks);
    ARRAY_EACH (const Track, track, &tracker->tracks) {
        Vec2 offset = vec2_sub(track->disc.center, vec3_xy(look->origin));
        double along = vec2_dot(look->middle, offset);
        if (along > 0 &&
            fabs(vec2_cross(look->middle, offset)) < track->disc.radius + track->error &&
            width_suits(track, along * look->half, !look_is_whole(look)))
            return true;
    }
    return false;
}

static void pair_still_trails(Tracker *tracker)
{
    for (;;) {
        tracker->candidates.count = 0;
        for (int i = 0; i < tracker->trails.count; i++) {
            const Trail *trail = &tracker->trails.items[i];
            if (trail_wants_partner(trail) && !is_explained(tracker, trail))
                ARRAY_PUSH(&tracker->candidates, i);
        }
        Pair pair;
        if (!pairing_find(&tracker->trails, &tracker->candidates, &tracker->scratch, &pair))
            return;
        start_track(tracker, &pair.fix, pair.first, pair.second);
    }
}

// Hands the looks of trails that have ended, and the older half of long ones, to their tracks.
static void retire_looks(Tracker *tracker, double time)
{
    for (int i = tracker->trails.count - 1; i >= 0; i--) {
        Trail *trail = &tracker->trails.items[i];
        LookArray *looks = &trail->looks;
        bool ended = trail_has_ended(trail, time);
        if (!ended && looks->count <= MOST_LOOKS)
            continue;
        int retired = ended ? looks->count : looks->count / 2;
        Track *track = find_track(tracker, trail->track);
        if (track)
            track_inherit(track, looks->items, retired);
        looks->count -= retired;
        for (int k = 0; k < looks->count; k++)
            looks->items[k] = looks->items[k + retired];
        if (ended) {
            ARRAY_FREE(looks);
            ARRAY_REMOVE(&tracker->trails, i);
        }
    }
}

static bool deserves_confirming(const Track *track, double time, Observer observer)
{
    const Disc *disc = &track->disc;
    double distance = vec2_distance(observer.position, disc->center);
    double warning = greatest(WARNING_SECONDS * observer.speed, WARNING_LEAST);
    double gap = distance - disc->radius - fix_sigma(&track->fix);
    if (gap < warning && track->error < URGENT_ERROR * distance)
        return true;
    double enough = time - track->seen > SETTLED_SECONDS ? SETTLED_ERROR : SMALL_ERROR;
    return !track->fix.partial && track->error < greatest(enough, SMALL_ERROR_PART * disc->radius);
}

static bool is_fed(const Tracker *tracker, const Track *track)
{
    ARRAY_EACH (const Trail, trail, &tracker->trails)
        if (trail->track == track->number)
            return true;
    return false;
}

// Confirms and drops. A confirmed track is kept for good.
static void judge_tracks(Tracker *tracker, double time, Observer observer)
{
    for (int i = tracker->tracks.count - 1; i >= 0; i--) {
        Track *track = &tracker->tracks.items[i];
        if (track->confirmed)
            continue;
        bool deserted = track->past.count == 0 && track->absorbed == 0;
        if (!is_fed(tracker, track) && (deserted || time - track->seen > FORGET_SECONDS)) {
            track_free(track);
            ARRAY_REMOVE(&tracker->tracks, i);
        } else {
            track->confirmed = deserves_confirming(track, time, observer);
        }
    }
}

void tracker_review(Tracker *tracker, double time, Observer observer)
{
    ARRAY_EACH (Trail, trail, &tracker->trails)
        if (trail->fresh)
            associate(tracker, trail);
    if (time >= tracker->paired + PAIRING_SECONDS) {
        pair_still_trails(tracker);
        tracker->paired = time;
    }
    ARRAY_EACH (Track, track, &tracker->tracks)
        if (track->stale)
            track_estimate(track, &tracker->trails, &tracker->scratch);
    retire_looks(tracker, time);
    judge_tracks(tracker, time, observer);
}

void tracker_free(Tracker *tracker)
{
    ARRAY_EACH (Trail, trail, &tracker->trails)
        ARRAY_FREE(&trail->looks);
    ARRAY_EACH (Track, track, &tracker->tracks)
        track_free(track);
    ARRAY_FREE(&tracker->trails);
    ARRAY_FREE(&tracker->tracks);
    ARRAY_FREE(&tracker->scratch);
    ARRAY_FREE(&tracker->candidates);
}
