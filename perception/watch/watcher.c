#include "perception/watch/watcher.h"

#define HEIGHT_DOUBT 5.0    // m, one sigma, of the subject's height about the cue's
#define NEIGHBOURHOOD 200.0 // m round a subject that is held, outside which nothing is tracked
#define WELL_IN_RANGE 0.8   // of a camera's range, for it to see what is round the cue too

static void begin(Watcher *watcher, const PerceptionBriefing *briefing, const WatchOrder *order)
{
    watcher_free(watcher);
    watcher->fuser = fuser_create((FuserOptions){.surface = {true, order->task.cue.z, HEIGHT_DOUBT},
                                                 .drift = briefing->conditions.drift});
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
