#include "perception/dispatch.h"

#include "perception/lookout.h"

static void on_briefing(Lookout *lookout, const PerceptionBriefing *briefing)
{
    lookout->perceiver = perceiver_create(briefing->index, &briefing->cameras,
                                          &briefing->conditions, &briefing->airspace);
}

static bool on_sightings(Lookout *lookout, const SightingArray *sightings, Error *error)
{
    ARRAY_EACH (const Sighting, sighting, sightings)
        if (!perceiver_hear(lookout->perceiver, sighting, error))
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
        on_briefing(lookout, &message->perception_briefing);
        return true;
    case MESSAGE_FRAME:
        return perceiver_see(lookout->perceiver, &message->frame, &lookout->sightings, error);
    case MESSAGE_SIGHTINGS:
        return on_sightings(lookout, &message->sightings, error);
    case MESSAGE_LAUNCH:
        return true;
    default:
        return message_unexpected(message, error);
    }
}
