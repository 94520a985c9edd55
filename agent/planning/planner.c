#include "agent/planning/planner.h"

#include "agent/planning/automatic/automatic.h"
#include "agent/planning/ph/ph.h"
#include "agent/planning/speed_rrt/speed_rrt.h"
#include "agent/planning/temporal_rdt/temporal_rdt.h"
#include "agent/planning/two_step/two_step.h"
#include "agent/planning/vertex/vertex.h"

#include <string.h>

static const Planner *const PLANNERS[] = {
    &AUTOMATIC_PLANNER,    &TEMPORAL_RDT_PLANNER, &RRT_TP_PLANNER,    &RRT_FT_PLANNER,
    &PH_PLANNER,           &BSPLINE_PLANNER,      &MODAL_PRM_PLANNER, &VERTEX_GREEDY_PLANNER,
    &VERTEX_EXACT_PLANNER,
};

const Planner *planner_at(int row)
{
    return row < COUNT_OF(PLANNERS) ? PLANNERS[row] : NULL;
}

const Planner *planner_find(const char *name)
{
    for (int row = 0; row < COUNT_OF(PLANNERS); row++)
        if (strcmp(PLANNERS[row]->name, name) == 0)
            return PLANNERS[row];
    return NULL;
}
