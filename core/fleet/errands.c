#include "core/fleet/errands.h"

const Errand *errands_find(const ErrandArray *errands, int target)
{
    ARRAY_EACH (const Errand, errand, errands)
        if (errand->target == target)
            return errand;
    return NULL;
}

bool errands_cross_off(ErrandArray *errands, int target)
{
    int count = errands->count;
    errands->count = 0;
    for (int i = 0; i < count; i++)
        if (errands->items[i].target != target)
            errands->items[errands->count++] = errands->items[i];
    return errands->count < count;
}

const Visit *visits_find(const VisitArray *visits, int target)
{
    ARRAY_EACH (const Visit, visit, visits)
        if (visit->target == target)
            return visit;
    return NULL;
}

void visits_cross_off(VisitArray *visits, int target)
{
    int count = visits->count;
    visits->count = 0;
    for (int i = 0; i < count; i++)
        if (visits->items[i].target != target)
            visits->items[visits->count++] = visits->items[i];
}

const Skip *errands_objection(const ErrandArray *held, const ErrandArray *offered, const Plan *plan,
                              const TargetArray *targets)
{
    bool gains = false;
    bool gains_required = false;
    ARRAY_EACH (const Errand, errand, offered) {
        bool gained =
            !errands_find(held, errand->target) && visits_find(&plan->visits, errand->target);
        gains |= gained;
        gains_required |= gained && targets->items[errand->target].required;
    }

    const Skip *objection = NULL;
    ARRAY_EACH (const Skip, skip, &plan->skips) {
        bool old = errands_find(held, skip->target);
        if (!old && !gains)
            return skip;
        if (old && !objection && (!gains_required || targets->items[skip->target].required))
            objection = skip;
    }
    return objection;
}
