#include "perception/tracking/tracker.h"

#include "perception/tracking/pairing.h"

// Association.
#define JOIN_GATE 16.0     // chi-square
#define LEAVE_GATE 36.0    // wider, so that a trail does not come and go
#define SAME_VIEWPOINT 0.2 // of the distance
#define PAIRING_SECONDS 1.0
#define MOST_LOOKS 80 // in a trail: 40 s, longer than an approach from the limit of range

// A track is confirmed when its error is small enough to plan round. A rougher one is confirmed
// if it is out of sight and will get no better, or if the vehicle cannot wait.
#define SMALL_ERROR 9.0      // m
#define SMALL_ERROR_PART 0.2 // of the radius, if that is more
#define SETTLED_ERROR 30.0   // m
#define SETTLED_SECONDS 3.0
#define WARNING_SECONDS 6.0 // of flight, to replan in
#define WARNING_ROOM 100.0  // m more, to turn away in
#define URGENT_ERROR 0.5    // of the distance; a rougher disc would all but cover the vehicle
#define SLIVER_ERROR 0.15   // the same for a narrow part, since the whole will soon show
#define FORGET_SECONDS 60.0 // out of sight, after which a track that is not confirmed is dropped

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

// The track that best matches a fix, or NULL. If `proven`, only a sure or confirmed one will do.
static Track *best_track(Tracker *tracker, const Fix *fix, const Look *look, bool proven)
{
    Track *best = NULL;
    double lowest = JOIN_GATE;
    ARRAY_EACH (Track, track, &tracker->tracks) {
        if (fix == &track->fix || (proven && !track->sure && !track->confirmed))
            continue;
        double mismatch = track_mismatch(track, fix, look);
        if (mismatch < lowest) {
            best = track;
            lowest = mismatch;
        }
    }
    return best;
}

// Whether a trail looks again, later, from about where a track was last seen. Its rays then run
// beside the track's and cannot cross them in a ghost.
static bool revisits(const Trail *trail, const Track *track)
{
    return trail->since > track->newest.until &&
           trail_distance(trail, vec3_xy(track->newest.origin)) <
               SAME_VIEWPOINT * trail_distance(trail, track->disc.center);
}

// Finds the track for a trail that has new sightings.
static void associate(Tracker *tracker, Trail *trail)
{
    trail->fresh = false;
    trail_locate(trail);
    const Look *look = &ARRAY_LAST(&trail->looks);

    // It stays with its track unless its own range now says that it is something else.
    Track *track = find_track(tracker, trail->track);
    if (track) {
        track->stale = true;
        if (!trail->ranged || track_mismatch(track, &trail->fix, look) < LEAVE_GATE)
            return;
    }
    trail->track = 0;
    if (!trail->ranged)
        return;

    // Only a trail that is sure of its range, or that revisits, joins a track. An edge adds nothing
    // to an obstacle that has been seen whole.
    bool sure = fix_is_sure(&trail->fix, vec3_xy(trail->looks.items[0].origin));
    track = best_track(tracker, &trail->fix, look, sure);
    bool useful = track && (track->fix.partial || !trail->fix.partial);
    if (useful && (sure || revisits(trail, track))) {
        trail->track = track->number;
        track->stale = true;
        return;
    }

    // Any other may be of something in line with a proven track. It waits until it can tell.
    if (!best_track(tracker, &trail->fix, look, true))
        start_track(tracker, &trail->free, trail, trail);
}

// Whether a trail with no range points at a track of about its width.
static bool is_explained(const Tracker *tracker, const Trail *trail)
{
    const Look *look = &ARRAY_LAST(&trail->looks);
    ARRAY_EACH (const Track, track, &tracker->tracks) {
        Vec2 offset = vec2_sub(track->disc.center, vec3_xy(look->origin));
        double along = vec2_dot(look->middle, offset);
        if (along > 0 &&
            fabs(vec2_cross(look->middle, offset)) < track->disc.radius + track->disc.error &&
            track_admits_width(track, along * look->half))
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
    // An edge that does not stand still has slipped from one object to another.
    if (track->fix.partial && track->fix.misfits)
        return false;

    const Disc *disc = &track->disc;
    double distance = vec2_distance(observer.position, disc->center);
    double warning = WARNING_SECONDS * observer.speed + WARNING_ROOM;
    double gap = distance - disc->radius - fix_sigma(&track->fix);
    bool sliver =
        track->fix.partial && disc->error > greatest(disc->radius, SLIVER_ERROR * distance);
    if (gap < warning && disc->error < URGENT_ERROR * distance && !sliver)
        return true;
    double enough = time - track->newest.until > SETTLED_SECONDS ? SETTLED_ERROR : SMALL_ERROR;
    return track->sure && track->disc.error < greatest(enough, SMALL_ERROR_PART * disc->radius);
}

static bool is_fed(const Tracker *tracker, const Track *track)
{
    ARRAY_EACH (const Trail, trail, &tracker->trails)
        if (trail->track == track->number)
            return true;
    return false;
}

// Whether a track that is not confirmed is explained by another, or no longer seen.
static bool deserves_dropping(Tracker *tracker, const Track *track, double time)
{
    if (best_track(tracker, &track->fix, &track->newest, true))
        return true;
    bool deserted = track->past.count == 0 && track->absorbed == 0;
    return !is_fed(tracker, track) && (deserted || time - track->newest.until > FORGET_SECONDS);
}

// Confirms and drops. A confirmed track is kept for good.
static void judge_tracks(Tracker *tracker, double time, Observer observer)
{
    for (int i = tracker->tracks.count - 1; i >= 0; i--) {
        Track *track = &tracker->tracks.items[i];
        if (track->confirmed)
            continue;
        if (deserves_dropping(tracker, track, time)) {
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
