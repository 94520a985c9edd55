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
