#include "core/fleet/target.h"

double target_benefit(const Target *target, double time)
{
    return target->value * exp(-target->decay * time);
}

void targets_free(TargetArray *targets)
{
    ARRAY_EACH (Target, target, targets) {
        free(target->id);
        ARRAY_FREE(&target->after);
    }
    ARRAY_FREE(targets);
}
