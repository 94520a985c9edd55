#include "coordinator/mission/flight.h"

#include "coordinator/mission/change/reassign.h"
#include "coordinator/mission/dispatch.h"
#include "coordinator/mission/sorties.h"

static bool broadcast_hazards(Tower *tower, bool over, Error *error)
{
    Mission *mission = tower->mission;
    HazardArray fresh = {0};
    hazards_advance(tower->hazards, mission->time, &fresh);
    bool sent = true;
    for (int i = 0; i < fresh.count && sent && !over; i++) {
        Hazard hazard = fresh.items[i];
        bool known = hazard.id <= tower->known_hazards;
        tower->known_hazards = known ? tower->known_hazards : hazard.id;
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

static bool take_turn(Tower *tower, Turn *turn, Error *error)
{
    Mission *mission = tower->mission;
    mission->time = turn->time;
    ARRAY_EACH (Letter, letter, &turn->letters)
        if (!tower_dispatch(tower, letter, error))
            return false;
    if (!broadcast_hazards(tower, turn->over, error) ||
        (!turn->over && !reassign_turn(mission, error)))
        return false;
    crew_end_flight(mission->crew, sorties_end_time(mission));
    return true;
}

static double planned_end(const Mission *mission)
{
    double end = 0;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
        end = greatest(end, mission->members[vehicle].plan.finish);
    return least(end, mission->scenario->truth.duration);
}

bool flight_follow(Mission *mission, Error *error)
{
    Outcome *outcome = mission->outcome;
    Tower tower = {.mission = mission, .hazards = hazards_create(outcome->step)};
    double expected = planned_end(mission);
    mission->launched = true;
    bool working = crew_launch(mission->crew, error);
    for (bool over = false; working && !over;) {
        Turn *turn = crew_next_turn(mission->crew, error);
        working = turn && take_turn(&tower, turn, error);
        over = turn && turn->over;
        mission_progress(mission, "flying", mission->time, greatest(expected, mission->time));
    }

    outcome->duration = least(mission->time, mission->scenario->truth.duration);
    outcome->tracks = hazards_take_points(tower.hazards);
    hazards_estimates(tower.hazards, &outcome->hazards);
    hazards_destroy(tower.hazards);

    ARRAY_EACH (Pending, pending, &tower.pending)
        plan_free(&pending->proposal.plan);
    ARRAY_FREE(&tower.pending);
    return working;
}
