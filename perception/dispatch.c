#include "perception/dispatch.h"

#include "perception/lookout.h"

// A bad one is dropped: another vehicle's fault must not blind this one.
static void on_sightings(Lookout *lookout, const SightingArray *sightings)
{
    Error ignored;
    ARRAY_EACH (const Sighting, sighting, sightings)
        lookout_hear(lookout, sighting, &ignored);
}

static void on_recap(Lookout *lookout, Recap *recap)
{
    recogniser_destroy(lookout->recogniser);
    lookout->recogniser = recogniser_create(&lookout->briefing);
    ARRAY_EACH (Reservation, reservation, &recap->reservations)
        recogniser_reserve(lookout->recogniser, reservation);
    ARRAY_EACH (const WatchOrder, order, &recap->orders)
        watcher_obey(&lookout->watcher, &lookout->briefing, order);
}

bool lookout_dispatch(void *state, Port *port, Message *message, Error *error)
{
    (void)port;
    Lookout *lookout = state;

    // The briefing comes first, and once.
    if ((message->kind == MESSAGE_PERCEPTION_BRIEFING) != (lookout->perceiver == NULL))
        return message_unexpected(message, error);

    switch (message->kind) {
    case MESSAGE_PERCEPTION_BRIEFING:
        lookout_brief(lookout, &message->perception_briefing);
        return true;
    case MESSAGE_FRAME:
        return lookout_see(lookout, &message->frame, error);
    case MESSAGE_SIGHTINGS:
        on_sightings(lookout, &message->sightings);
        return true;
    case MESSAGE_RECAP:
        on_recap(lookout, &message->recap);
        return true;
    case MESSAGE_RESERVED:
        recogniser_reserve(lookout->recogniser, &message->reserved.reservation);
        return true;
    case MESSAGE_RELEASED:
        recogniser_release(lookout->recogniser, message->released.vehicle,
                           message->released.serial);
        return true;
    case MESSAGE_WATCH_ORDER:
        watcher_obey(&lookout->watcher, &lookout->briefing, &message->watch_order);
        return true;
    case MESSAGE_HAZARD_NOTICE:
    case MESSAGE_TARGET_NOTICE:
    case MESSAGE_INTRUDERS:
    case MESSAGE_LAUNCH:
        return true;
    default:
        return message_unexpected(message, error);
    }
}
