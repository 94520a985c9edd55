#include "agent/planning/vertex/vertex.h"

static bool admits(const Vehicle *vehicle, const World *world, Vec3 wind, Error *error)
{
    (void)vehicle, (void)world, (void)wind;
    return FAIL(error, "is not supported yet");
}

const Planner VERTEX_GREEDY_PLANNER = {.name = "vertex_greedy", .admits = admits};
const Planner VERTEX_EXACT_PLANNER = {.name = "vertex_exact", .admits = admits};
