#include "coordinator/mission/discoveries.h"

Discoveries discoveries_open(const Outcome *outcome)
{
    return (Discoveries){.hazards = hazards_create(outcome->step)};
}

bool discoveries_turn(Discoveries *discoveries, Mission *mission, bool over, Error *error)
{
    HazardArray fresh = {0};
    hazards_advance(discoveries->hazards, mission->time, &fresh);
    bool sent = true;
    for (int i = 0; i < fresh.count && sent && !over; i++) {
        Hazard hazard = fresh.items[i];
        bool known = hazard.id <= discoveries->known;
        discoveries->known = known ? discoveries->known : hazard.id;
        outcome_add_event(
            mission->outcome, mission->time, known ? "hazard_revised" : "hazard", -1,
            "hazard %d is at [%.0f, %.0f], with a radius of %.0f m and %.0f m of doubt", hazard.id,
            hazard.center.x, hazard.center.y, hazard.radius, hazard.doubt)
            ->track = hazard.id;

        // A new estimate may leave room for a target that the old one had cost.
        if (known)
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
