#include "agent/planning/two_step/two_step.h"

static bool admits(const Vehicle *vehicle, const World *world, Vec3 wind, Error *error)
{
    (void)vehicle, (void)world, (void)wind;
    return FAIL(error, "is not supported yet");
}

const Planner BSPLINE_PLANNER = {.name = "bspline", .admits = admits};
const Planner MODAL_PRM_PLANNER = {.name = "modal_prm", .admits = admits};
