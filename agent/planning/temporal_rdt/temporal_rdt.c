#include "agent/planning/temporal_rdt/temporal_rdt.h"

static bool admits(const Vehicle *vehicle, const World *world, Vec3 wind, Error *error)
{
    (void)vehicle, (void)world, (void)wind;
    return FAIL(error, "is not supported yet");
}

const Planner TEMPORAL_RDT_PLANNER = {.name = "temporal_rdt", .admits = admits};
