#include "perception/watch/watcher.h"

// The subject may be well off the cue's height, but its own height changes only slowly.
#define HEIGHT_DOUBT 10.0 // m, one sigma
#define HEAVE 10000.0     // s

#define UNDERFOOT 30.0 // m below a vehicle, from which a subject is in nobody's way
#define OUTLINE 3.0 // m from a ray, besides the estimate's doubt, within which it is of the subject
#define SIGMAS 4.0  // of that doubt, and of the ray's
#define NEIGHBOURHOOD 200.0 // m round a subject that is held, outside which nothing is tracked
#define WELL_IN_RANGE 0.8   // of a camera's range, for it to see what is round the cue too

static void begin(Watcher *watcher, const PerceptionBriefing *briefing, const WatchOrder *order)
{
    watcher_free(watcher);
    Surface surface = {true, order->task.cue.z, HEIGHT_DOUBT, HEAVE};
    watcher->fuser = fuser_create((FuserOptions){surface, briefing->conditions.drift});
    watcher->watch = order->subject.watch;
    watcher->task = order->task;
    watcher->task.id = NULL;
    watcher->framed = INFINITY;
}

void watcher_obey(Watcher *watcher, const PerceptionBriefing *briefing, const WatchOrder *order)
{
    int slot = watch_order_slot(order, briefing->index);
    bool own = watcher->fuser && order->subject.watch == watcher->watch;
    if (order->subject.time < watcher->ordered || (slot < 0 && !own))
        return;
    if (slot < 0) {
        watcher_free(watcher);
    } else {
        if (!own)
            begin(watcher, briefing, order);
        watcher->leave = order->team.items[slot].leave;
        choice_heed(&watcher->choice, &order->subject, slot == 0);
    }
    watcher->ordered = order->subject.time;
}

void watcher_see(Watcher *watcher, const Glimpse *glimpse, double range)
{
    if (!watcher->fuser)
        return;
    Vec3 cue = vec3_sub(watcher->task.cue, glimpse->origin);
    if (vec3_length(cue) < WELL_IN_RANGE * range && view_holds(&glimpse->view, cue))
        watcher->framed = least(watcher->framed, glimpse->time);
    for (int i = 0; i < glimpse->count; i++)
        watcher_hear(watcher, &glimpse->sightings[i]);
}

void watcher_hear(Watcher *watcher, const Sighting *sighting)
{
    if (!watcher->fuser || !sighting_is_whole(sighting))
        return;
    const Subject *subject = &watcher->choice.subject;
    Vec3 direction = sighting_middle(sighting);
    Vec3 aside = vec3_cross(direction, vec3_sub(subject->position, sighting->origin));
    if (subject_is_held(subject, sighting->time) && vec3_length(aside) > NEIGHBOURHOOD)
        return;
    fuser_take(watcher->fuser,
               &(Bearing){.time = sighting->time,
                          .sensor = sighting->vehicle,
                          .origin = sighting->origin,
                          .direction = direction,
                          .sigma = hypot(sighting->pixel_sigma, sighting->attitude_sigma),
                          .position_sigma = sighting->position_sigma});
}

bool watcher_knows(const Watcher *watcher, const Sighting *sighting)
{
    const Subject *subject = &watcher->choice.subject;
    if (!subject_is_held(subject, sighting->time))
        return false;
    Vec3 sight = vec3_sub(subject_at(subject, sighting->time).position, sighting->origin);
    double range = vec3_length(sight);
    double doubt =
        sqrt(subject->covariance[0] + subject->covariance[3] + square(sighting->position_sigma) +
             square(range * sighting->attitude_sigma));
    return sight.z < -UNDERFOOT && sighting_is_whole(sighting) &&
           range * vec3_angle_between(sight, sighting_middle(sighting)) < OUTLINE + SIGMAS * doubt;
}

bool watcher_step(Watcher *watcher, double now, Subject *subject)
{
    if (!watcher->fuser || now > watcher->leave + SUBJECT_HELD) {
        watcher_free(watcher);
        return false;
    }
    watcher->tracks.count = 0;
    fuser_advance(watcher->fuser, now, &watcher->tracks);
    choice_update(&watcher->choice, &watcher->task, &watcher->tracks, now,
                  greatest(now - watcher->framed, 0));
    *subject = subject_at(&watcher->choice.subject, now);
    subject->watch = watcher->watch;
    return true;
}

void watcher_free(Watcher *watcher)
{
    fuser_destroy(watcher->fuser);
    choice_free(&watcher->choice);
    ARRAY_FREE(&watcher->tracks);
    *watcher = (Watcher){.ordered = watcher->ordered};
}
