#include "agent/planning/planner.h"
#include <string.h>
static const Planner PLANNERS[] = {{"auto"}};
const Planner *planner_at(int row)
{
    return row == 0 ? PLANNERS : NULL;
}
const Planner *planner_find(const char *name)
{
    return strcmp(name, "auto") ? NULL : PLANNERS;
}
