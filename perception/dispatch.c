#include "perception/dispatch.h"

#include "perception/lookout.h"

static bool on_sightings(Lookout *lookout, const SightingArray *sightings, Error *error)
{
    ARRAY_EACH (const Sighting, sighting, sightings)
        if (!lookout_hear(lookout, sighting, error))
            return false;
    return true;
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
        return on_sightings(lookout, &message->sightings, error);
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
