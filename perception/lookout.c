#include "perception/lookout.h"

static bool share_sightings(Lookout *lookout, Port *port, Error *error)
{
    SightingArray sightings = lookout->sightings;
    lookout->sightings.count = 0;
    return sightings.count == 0 ||
           port_publish(port, &(Message){MESSAGE_SIGHTINGS, .sightings = sightings}, error);
}

static bool report_tracks(Lookout *lookout, Port *port, Error *error)
{
    lookout->reports.count = 0;
    perceiver_step(lookout->perceiver, port_time(port), &lookout->reports);
    return lookout->reports.count == 0 ||
           port_send(port, &(Message){MESSAGE_TRACK_REPORTS, .track_reports = lookout->reports},
                     error);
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
    if (!share_sightings(lookout, port, error) || !report_tracks(lookout, port, error))
        return false;
    retire_after_exit(lookout, port);
    return true;
}

void lookout_free(Lookout *lookout)
{
    perceiver_destroy(lookout->perceiver);
    ARRAY_FREE(&lookout->sightings);
    ARRAY_FREE(&lookout->reports);
    *lookout = (Lookout){0};
}
