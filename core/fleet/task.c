#include "core/fleet/task.h"

double target_benefit(const Target *target, double time)
{
    return target->value * exp(-target->decay * time);
}

void targets_free(TargetArray *targets)
{
    ARRAY_EACH (Target, target, targets)
        free(target->id);
    ARRAY_FREE(targets);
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
