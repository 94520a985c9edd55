#include "agent/planning/speed_rrt/speed_rrt.h"

static bool admits(const Vehicle *vehicle, const World *world, Vec3 wind, Error *error)
{
    (void)vehicle, (void)world, (void)wind;
    return FAIL(error, "is not supported yet");
}

const Planner RRT_TP_PLANNER = {.name = "rrt_tp", .admits = admits};
const Planner RRT_FT_PLANNER = {.name = "rrt_ft", .admits = admits};
