#include "core/fleet/task.h"

Errand errand_for(const TargetArray *targets, int target)
{
    return (Errand){.target = target,
                    .window = {targets->items[target].opens, targets->items[target].closes}};
}

void skips_free(SkipArray *skips)
{
    ARRAY_EACH (Skip, skip, skips)
        free(skip->reason);
    ARRAY_FREE(skips);
}

void plan_free(Plan *plan)
{
    trajectory_free(&plan->trajectory);
    ARRAY_FREE(&plan->visits);
    skips_free(&plan->skips);
    ARRAY_FREE(&plan->speed_intervals);
    *plan = (Plan){0};
}
