#include "agent/planning/planner.h"

#include "agent/planning/automatic.h"

#include <string.h>

static const Planner PLANNERS[] = {
    {"auto", automatic_plan},
};

const Planner *planner_at(int row)
{
    return row < COUNT_OF(PLANNERS) ? &PLANNERS[row] : NULL;
}

const Planner *planner_find(const char *name)
{
    for (int row = 0; row < COUNT_OF(PLANNERS); row++)
        if (strcmp(PLANNERS[row].name, name) == 0)
            return &PLANNERS[row];
    return NULL;
}
