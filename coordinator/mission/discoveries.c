#include "coordinator/mission/discoveries.h"

Discoveries discoveries_open(const Outcome *outcome)
{
    return (Discoveries){.hazards = hazards_create(outcome->step)};
}

// Adds the event for a broadcast.
static void record(Mission *mission, const Hazard *hazard)
{
    if (hazard->withdrawn) {
        outcome_add_event(mission->outcome, mission->time, "hazard_withdrawn", -1,
                          "hazard %d is withdrawn", hazard->id)
            ->track = hazard->id;
        return;
    }
    outcome_add_event(mission->outcome, mission->time,
                      hazard->revision > 1 ? "hazard_revised" : "hazard", -1,
                      "hazard %d is at [%.0f, %.0f], %.0f m across, with %.0f m of doubt",
                      hazard->id, hazard->center.x, hazard->center.y, 2 * hazard->radius,
                      convex_overhang(&hazard->footprint.outline, &hazard->footprint.core))
        ->track = hazard->id;
}

bool discoveries_turn(Discoveries *discoveries, Mission *mission, bool over, Error *error)
{
    HazardArray fresh = {0};
    hazards_advance(discoveries->hazards, mission->time, &fresh);
    bool sent = true;
    for (int i = 0; i < fresh.count && sent && !over; i++) {
        Hazard hazard = fresh.items[i];
        record(mission, &hazard);

        // A new estimate may leave room for a target that the old one had cost.
        if (hazard.revision > 1)
            roster_revive(mission, -1);
        sent = crew_publish(mission->crew,
                            &(Message){.kind = MESSAGE_HAZARD_NOTICE, .hazard_notice = {hazard}},
                            error);
    }
    ARRAY_FREE(&fresh);
    return sent;
}

void discoveries_close(Discoveries *discoveries, Outcome *outcome)
{
    TrackPointArray points = hazards_take_points(discoveries->hazards);
    ARRAY_EACH (const TrackPoint, point, &points)
        ARRAY_PUSH(&outcome->tracks, *point);
    ARRAY_FREE(&points);
    hazards_estimates(discoveries->hazards, &outcome->hazards);
    hazards_destroy(discoveries->hazards);
}
