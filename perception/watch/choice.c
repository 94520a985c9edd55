#include "perception/watch/choice.h"

#include <string.h>

#define CUE_ERROR 60.0 // m from the cue within which a track is taken at once
#define CUE_CREEP 25.0 // m/s by which that grows, once the cue has been looked at
#define SETTLING 10.0  // s for which the first choice is open to a better one
#define GOOD_LOOK 2.0  // s after the cue is framed, by when whatever is there has a track
#define BETTER 5.0     // m nearer to the cue, for one fit to be clearly better than another
#define FRESH 0.7      // s since a track was seen, beyond which it may have broken off
#define SAME 15.0      // m within which two estimates may be of one object, besides their doubt
#define SIGMAS 3.0     // of that doubt
#define PROOFS 4       // sightings in a row, for a lost subject to count as found
#define MISSES 3.0     // times the last gap between sightings, which a slow camera may leave
#define MEMORY 10.0    // s for which a bystander that is out of sight is remembered

// How far from an estimate its object may be, in metres.
static double reach(const Subject *subject)
{
    return SAME + SIGMAS * sqrt(greatest(subject->covariance[0], subject->covariance[3]));
}

static double apart(Vec3 a, Vec3 b)
{
    return vec2_distance(vec3_xy(a), vec3_xy(b));
}

void choice_heed(Choice *choice, const Subject *team, bool leading)
{
    if (!team->found)
        return;
    const Subject *own = &choice->subject;
    double time = greatest(team->time, own->time);
    Subject theirs = subject_at(team, time);
    bool fresher = !own->found || team->seen > own->seen + FRESH;
    bool astray = !leading && subject_is_held(team, time) &&
                  apart(subject_at(own, time).position, theirs.position) > reach(&theirs);
    if (!fresher && !astray)
        return;
    choice->subject = *team;
    choice->track = 0;
    choice->bystanders.count = 0;
}

// How far from the cue a track is at the task's start, if it keeps its course. Where it is now
// counts too, except for a `rival` after the start, which may only be passing by.
static double misfit(const WatchTask *task, const Estimate *track, double now, bool rival)
{
    Vec3 then = vec3_add_scaled(track->position, task->from - now, track->velocity);
    double present = rival && now > task->from ? INFINITY : apart(track->position, task->cue);
    return least(present, apart(then, task->cue));
}

// The fresh track that best fits the cue, if it does so within `limit` metres.
static const Estimate *at_cue(const WatchTask *task, const EstimateArray *tracks, double now,
                              bool rival, double limit)
{
    const Estimate *best = NULL;
    ARRAY_EACH (const Estimate, track, tracks) {
        double distance = misfit(task, track, now, rival);
        if (now - track->seen <= FRESH && distance < limit) {
            best = track;
            limit = distance;
        }
    }
    return best;
}

// The fresh track with a number, or NULL.
static const Estimate *fresh_track(const EstimateArray *tracks, int number, double now)
{
    ARRAY_EACH (const Estimate, track, tracks)
        if (track->track == number && now - track->seen <= FRESH)
            return track;
    return NULL;
}

static bool is_bystander(const Choice *choice, int track)
{
    ARRAY_EACH (const Bystander, bystander, &choice->bystanders)
        if (bystander->estimate.track == track)
            return true;
    return false;
}

// The fresh track that is nearest to a place and within `limit` metres, and no bystander's.
static const Estimate *nearest_unknown(const Choice *choice, const EstimateArray *tracks,
                                       double now, Vec3 place, double limit)
{
    const Estimate *best = NULL;
    ARRAY_EACH (const Estimate, track, tracks) {
        double distance = apart(track->position, place);
        if (now - track->seen <= FRESH && distance < limit && !is_bystander(choice, track->track)) {
            best = track;
            limit = distance;
        }
    }
    return best;
}

// Moves the bystanders on. One whose track breaks off goes on under any that takes its place, which
// may be the one that the subject had before it went out of sight.
static void keep_bystanders(Choice *choice, const EstimateArray *tracks, double now)
{
    for (int i = choice->bystanders.count - 1; i >= 0; i--) {
        Bystander *bystander = &choice->bystanders.items[i];
        const Estimate *last = &bystander->estimate, *track = fresh_track(tracks, last->track, now);
        Vec3 expected = vec3_add_scaled(last->position, now - bystander->time, last->velocity);
        if (!track)
            track = nearest_unknown(choice, tracks, now, expected, SAME);
        bool is_subject = track && track->track == choice->track &&
                          apart(track->position, choice->subject.position) < SAME;
        if (track && !is_subject)
            *bystander = (Bystander){*track, now};
        else if (now - bystander->time > MEMORY)
            ARRAY_REMOVE(&choice->bystanders, i);
    }
}

// The subject's own track while that is fresh, or else the likeliest to carry it on.
static const Estimate *carried_on(const Choice *choice, const EstimateArray *tracks, double now)
{
    Subject expected = subject_at(&choice->subject, now);
    const Estimate *own = fresh_track(tracks, choice->track, now);
    if (own && !is_bystander(choice, own->track) &&
        apart(own->position, expected.position) < reach(&expected))
        return own;
    return nearest_unknown(choice, tracks, now, expected.position, reach(&expected));
}

// Whether a track may be trusted to be the subject. One that has coasted through a gap has a wide
// gate, so a single sighting on it may be clutter.
static bool proves_itself(Run *run, const Estimate *track)
{
    double gap = track->seen - run->seen;
    if (track->track == run->track && gap <= 0)
        return run->count >= PROOFS;
    bool unbroken = track->track == run->track && gap <= greatest(FRESH, MISSES * run->gap);
    *run = (Run){track->track, unbroken ? run->count + 1 : 1, track->seen, least(gap, FRESH)};
    return run->count >= PROOFS;
}

static void follow(Choice *choice, const Estimate *chosen, const EstimateArray *tracks, double now)
{
    Subject *subject = &choice->subject;
    *subject = (Subject){.found = true,
                         .time = now,
                         .seen = chosen->seen,
                         .position = chosen->position,
                         .velocity = chosen->velocity};
    memcpy(subject->covariance, chosen->covariance, sizeof subject->covariance);
    choice->track = chosen->track;

    // A second track of the subject itself may yet have to carry it on.
    ARRAY_EACH (const Estimate, track, tracks)
        if (now - track->seen <= FRESH && !is_bystander(choice, track->track) &&
            apart(track->position, chosen->position) > reach(subject))
            ARRAY_PUSH(&choice->bystanders, (Bystander){*track, now});
}

void choice_update(Choice *choice, const WatchTask *task, const EstimateArray *tracks, double now,
                   double looked)
{
    bool found = choice->subject.found;
    const Estimate *newcomer = NULL;
    if (!found) {
        double limit = CUE_ERROR + least(CUE_CREEP * looked, SUBJECT_PACE * now);
        newcomer = at_cue(task, tracks, now, false, limit);
        choice->settled = newcomer ? now + SETTLING : 0;
    } else if (now < greatest(choice->settled, task->from + (looked < GOOD_LOOK ? SETTLING : 0))) {
        newcomer = at_cue(task, tracks, now, true, choice->misfit - BETTER);
    }
    if (newcomer)
        choice->bystanders.count = 0;
    keep_bystanders(choice, tracks, now);
    const Estimate *chosen = newcomer || !found ? newcomer : carried_on(choice, tracks, now);
    if (!chosen || (!proves_itself(&choice->run, chosen) && !newcomer))
        return;

    // After the start, a subject that moves off does not fit the cue any worse for it.
    if (newcomer || now <= task->from)
        choice->misfit = misfit(task, chosen, now, false);
    follow(choice, chosen, tracks, now);
}

void choice_free(Choice *choice)
{
    ARRAY_FREE(&choice->bystanders);
    *choice = (Choice){0};
}
