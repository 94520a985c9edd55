#include "agent/planning/ph/ph.h"

static bool admits(const Vehicle *vehicle, const World *world, Vec3 wind, Error *error)
{
    (void)vehicle, (void)world, (void)wind;
    return FAIL(error, "is not supported yet");
}

const Planner PH_PLANNER = {.name = "ph", .admits = admits};
