#include "core/fleet/task.h"

Errand errand_for(const TargetArray *targets, int target)
{
    return (Errand){.target = target,
                    .window = {targets->items[target].opens, targets->items[target].closes}};
}

double visit_end(const Visit *visit, const TargetArray *targets)
{
    const Target *target = &targets->items[visit->target];
    return target->strip.present ? visit->pass.high : visit->time + target->dwell;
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
    free(plan->note);
    *plan = (Plan){0};
}
