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
    choice->others.count = 0;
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

static bool is_other(const Choice *choice, int track)
{
    ARRAY_EACH (const int, other, &choice->others)
        if (*other == track)
            return true;
    return false;
}

// The subject's own track while that is fresh, or else the likeliest to carry it on.
static const Estimate *carried_on(const Choice *choice, const EstimateArray *tracks, double now)
{
    Subject expected = subject_at(&choice->subject, now);
    double limit = reach(&expected);
    const Estimate *best = NULL;
    ARRAY_EACH (const Estimate, track, tracks) {
        if (now - track->seen > FRESH)
            continue;
        if (track->track == choice->track)
            return track;
        double distance = apart(track->position, expected.position);
        if (distance < limit && !is_other(choice, track->track)) {
            best = track;
            limit = distance;
        }
    }
    return best;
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
    IntArray others = {0};
    ARRAY_EACH (const Estimate, track, tracks)
        if (track != chosen && (is_other(choice, track->track) ||
                                apart(track->position, chosen->position) > reach(subject)))
            ARRAY_PUSH(&others, track->track);
    ARRAY_FREE(&choice->others);
    choice->others = others;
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
    const Estimate *chosen = newcomer || !found ? newcomer : carried_on(choice, tracks, now);
    if (!chosen)
        return;

    // After the start, a subject that moves off does not fit the cue any worse for it.
    if (newcomer || now <= task->from)
        choice->misfit = misfit(task, chosen, now, false);
    follow(choice, chosen, tracks, now);
}

void choice_free(Choice *choice)
{
    ARRAY_FREE(&choice->others);
    *choice = (Choice){0};
}
