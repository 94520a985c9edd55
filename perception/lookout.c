#include "perception/lookout.h"

#include <limits.h>

#define TRAILS_PER_SECOND 1000 // more than a vehicle's cameras ever start

void lookout_brief(Lookout *lookout, PerceptionBriefing *briefing)
{
    lookout->briefing = *briefing;
    *briefing = (PerceptionBriefing){0};
    const PerceptionBriefing *own = &lookout->briefing;
    lookout->recogniser = recogniser_create(own);
    lookout->perceiver = perceiver_create(own->index, &own->cameras, &own->world);
    lookout->sentinel = sentinel_create(own);
}

// Moves the sightings of a subject out of a glimpse, to be shared and no more.
static void set_subject_aside(Lookout *lookout, Glimpse *glimpse)
{
    int kept = 0;
    for (int i = 0; i < glimpse->count; i++) {
        if (watcher_knows(&lookout->watcher, &glimpse->sightings[i]))
            ARRAY_PUSH(&lookout->sightings, glimpse->sightings[i]);
        else
            glimpse->sightings[kept++] = glimpse->sightings[i];
    }
    glimpse->count = kept;
}

bool lookout_see(Lookout *lookout, const Frame *frame, Error *error)
{
    const PerceptionBriefing *briefing = &lookout->briefing;
    Glimpse glimpse;
    if (!glimpse_of_frame(frame, briefing->index, &briefing->cameras, &briefing->conditions,
                          &glimpse, error))
        return false;
    recogniser_sift(lookout->recogniser, &glimpse);
    watcher_see(&lookout->watcher, &glimpse, briefing->cameras.items[glimpse.camera].range);
    set_subject_aside(lookout, &glimpse);
    sentinel_see(lookout->sentinel, &glimpse);
    sentinel_claim(lookout->sentinel, &glimpse, &lookout->sightings);
    perceiver_see(lookout->perceiver, &glimpse);

    // The others get what is followed as an obstacle, and whatever may be something that moves.
    for (int i = 0; i < glimpse.count; i++)
        if (glimpse.sightings[i].trail || sighting_is_whole(&glimpse.sightings[i]))
            ARRAY_PUSH(&lookout->sightings, glimpse.sightings[i]);
    return true;
}

bool lookout_hear(Lookout *lookout, const Sighting *sighting, Error *error)
{
    if (!perceiver_hear(lookout->perceiver, sighting, error))
        return false;
    if (!watcher_knows(&lookout->watcher, sighting))
        sentinel_hear(lookout->sentinel, sighting);
    watcher_hear(&lookout->watcher, sighting);
    return true;
}

static bool share_sightings(Lookout *lookout, Port *port, Error *error)
{
    SightingArray sightings = lookout->sightings;
    lookout->sightings.count = 0;
    return sightings.count == 0 ||
           port_publish(port, &(Message){MESSAGE_SIGHTINGS, .sightings = sightings}, error);
}

// The vehicle's own agent needs its findings too, for when the radio fails.
static bool report(Port *port, const Message *message, Error *error)
{
    return port_send(port, message, error) && port_pass(port, message, error);
}

static bool report_tracks(Lookout *lookout, Port *port, Error *error)
{
    lookout->reports.count = 0;
    perceiver_step(lookout->perceiver, port_time(port), &lookout->reports);
    return lookout->reports.count == 0 ||
           report(port, &(Message){MESSAGE_TRACK_REPORTS, .track_reports = lookout->reports},
                  error);
}

static bool report_intruders(Lookout *lookout, Port *port, Error *error)
{
    lookout->intruders.count = 0;
    sentinel_step(lookout->sentinel, port_time(port), &lookout->intruders);
    return lookout->intruders.count == 0 ||
           report(port, &(Message){MESSAGE_INTRUDERS, .intruders = lookout->intruders}, error);
}

static bool report_subject(Lookout *lookout, Port *port, Error *error)
{
    Message message = {.kind = MESSAGE_SUBJECT};
    return !watcher_step(&lookout->watcher, port_time(port), &message.subject) ||
           report(port, &message, error);
}

static void retire_after_exit(Lookout *lookout, Port *port)
{
    if (port_telemetry(port).aloft)
        lookout->flown = true;
    else if (lookout->flown)
        port_retire(port);
}

bool lookout_step(void *state, Port *port, Error *error)
{
    Lookout *lookout = state;
    if (!share_sightings(lookout, port, error) || !report_tracks(lookout, port, error) ||
        !report_intruders(lookout, port, error) || !report_subject(lookout, port, error))
        return false;
    lookout->stepped = true;
    retire_after_exit(lookout, port);
    return true;
}

bool lookout_greet(void *state, Port *port, Error *error)
{
    // The others still have trails under the numbers that its predecessor gave out.
    Lookout *lookout = state;
    Greeting greeting = {.restarted = !lookout->stepped};
    if (greeting.restarted)
        perceiver_number_from(lookout->perceiver,
                              (int)least(TRAILS_PER_SECOND * port_time(port), INT_MAX / 2.0));
    return report(port, &(Message){MESSAGE_GREETING, .greeting = greeting}, error);
}

void lookout_free(Lookout *lookout)
{
    recogniser_destroy(lookout->recogniser);
    perceiver_destroy(lookout->perceiver);
    sentinel_destroy(lookout->sentinel);
    watcher_free(&lookout->watcher);
    message_free(&(Message){MESSAGE_PERCEPTION_BRIEFING, .perception_briefing = lookout->briefing});
    ARRAY_FREE(&lookout->intruders);
    ARRAY_FREE(&lookout->sightings);
    ARRAY_FREE(&lookout->reports);
    *lookout = (Lookout){0};
}
