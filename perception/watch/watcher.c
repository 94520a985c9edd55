#include "perception/watch/watcher.h"

#define HEAVE 0.3      // m, one sigma, of the subject's height about its level
#define UNDERFOOT 30.0 // m below a vehicle, from which a subject is in nobody's way
#define OUTLINE 3.0 // m from a ray, besides the estimate's doubt, within which it is of the subject
#define SIGMAS 4.0  // of that doubt, and of the ray's
#define NEIGHBOURHOOD 200.0 // m round a subject that is held, outside which nothing is tracked
#define WELL_IN_RANGE 0.8   // of a camera's range, for it to see what is round the cue too

static void begin(Watcher *watcher, const PerceptionBriefing *briefing, const WatchOrder *order)
{
    watcher_free(watcher);
    Surface surface = {true, order->task.cue.z, HEAVE};

    // Frames that come faster than the navigation's fixes share its errors.
    double drift = briefing->conditions.drift;
    ARRAY_EACH (const Post, post, &order->team)
        ARRAY_EACH (const Camera, camera, &post->cameras)
            drift = camera->rate > TICKS_PER_SECOND ? greatest(drift, TICK) : drift;
    watcher->fuser = fuser_create((FuserOptions){surface, .drift = drift});
    watcher->watch = order->subject.watch;
    watcher->task = order->task;
    watcher->task.id = NULL;
    watcher->framed = INFINITY;
    if (order->subject.found)
        watcher->level.lift = watcher->level.goal = order->subject.position.z - order->task.cue.z;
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

// How far a sighting's ray passes from the subject, in units of how far it might if it were of it.
static double misfit(const Subject *subject, const Sighting *sighting)
{
    Vec3 sight = vec3_sub(subject_at(subject, sighting->time).position, sighting->origin);
    double range = vec3_length(sight);
    double doubt =
        sqrt(subject->covariance[0] + subject->covariance[3] + square(sighting->position_sigma) +
             square(range * sighting->attitude_sigma));
    return range * vec3_angle_between(sight, sighting_middle(sighting)) /
           (OUTLINE + SIGMAS * doubt);
}

void watcher_hear(Watcher *watcher, const Sighting *sighting)
{
    if (!watcher->fuser || !sighting_is_whole(sighting))
        return;
    Bearing bearing = {.time = sighting->time,
                       .sensor = sighting->vehicle,
                       .origin = sighting->origin,
                       .direction = sighting_middle(sighting),
                       .sigma = hypot(sighting->pixel_sigma, sighting->attitude_sigma),
                       .position_sigma = sighting->position_sigma};
    const Subject *subject = &watcher->choice.subject;
    if (subject_is_held(subject, sighting->time)) {
        Vec3 aside = vec3_cross(bearing.direction, vec3_sub(subject->position, bearing.origin));
        if (vec3_length(aside) > NEIGHBOURHOOD)
            return;
        level_take(&watcher->level, &bearing, misfit(subject, sighting) < 1, subject,
                   watcher->task.cue);
    }

    // The fuser's surface stays where it is, so the world is lowered on to it.
    bearing.origin.z -= watcher->level.lift;
    fuser_take(watcher->fuser, &bearing);
}

bool watcher_knows(const Watcher *watcher, const Sighting *sighting)
{
    const Subject *subject = &watcher->choice.subject;
    return subject_is_held(subject, sighting->time) && sighting_is_whole(sighting) &&
           sighting->origin.z - subject->position.z > UNDERFOOT && misfit(subject, sighting) < 1;
}

bool watcher_step(Watcher *watcher, double now, Subject *subject)
{
    if (!watcher->fuser || now > watcher->leave + SUBJECT_HELD) {
        watcher_free(watcher);
        return false;
    }
    watcher->tracks.count = 0;
    fuser_advance(watcher->fuser, now, &watcher->tracks);
    ARRAY_EACH (Estimate, track, &watcher->tracks)
        track->position.z += watcher->level.lift;
    level_step(&watcher->level, now);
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
