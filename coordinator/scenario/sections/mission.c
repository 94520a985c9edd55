// The `mission` section: how targets are shared out, and how the fleet arrives.
#include "coordinator/assign/assigner.h"
#include "coordinator/scenario/sections/sections.h"

#define OBJECTIVES WORDS("benefit", "distance", "makespan") // in the order of `Objective`
#define TIME_LIMIT BETWEEN(SMALLEST, LATEST)

static const char *assigner_name(int row)
{
    const Assigner *assigner = assigner_at(row);
    return assigner ? assigner->name : NULL;
}

// Arriving together takes an end to arrive at, and no two different times for it.
static void check_together(Reader *reader, const Node *arrive, const VehicleArray *vehicles)
{
    bool any_end = false;
    const Vehicle *timed = NULL;
    ARRAY_EACH (const Vehicle, vehicle, vehicles) {
        any_end = any_end || vehicle->end.present;
        if (isnan(vehicle->end.at))
            continue;
        if (timed && timed->end.at != vehicle->end.at)
            reader_fail(reader, arrive, "'%s' ends at %g and '%s' at %g, so not together",
                        timed->id, timed->end.at, vehicle->id, vehicle->end.at);
        timed = vehicle;
    }
    if (!any_end)
        reader_fail(reader, arrive, "no vehicle has an 'end' to arrive at");
}

void section_mission(Reader *reader, const Node *node, Scenario *scenario)
{
    const Node *map = reader_map(
        reader, node, WORDS("assigner", "objective", "time_limit", "arrive", "time_tolerance"));
    scenario->objective = (Objective)reader_choice(reader, node_get(map, "objective"), OBJECTIVES);
    scenario->time_limit = reader_number(reader, node_get(map, "time_limit"), TIME_LIMIT, 0);
    scenario->assigner = text_copy(reader_method(reader, node_get(map, "assigner"), assigner_name));
    scenario->time_tolerance =
        reader_number(reader, node_get(map, "time_tolerance"), BETWEEN(SMALLEST, LATEST), 1);

    const Node *arrive = node_get(map, "arrive");
    scenario->arrive_together = reader_choice(reader, arrive, WORDS("free", "together")) == 1;
    if (scenario->arrive_together)
        check_together(reader, arrive, &scenario->vehicles);
}
