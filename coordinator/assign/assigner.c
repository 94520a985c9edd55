#include "coordinator/assign/assigner.h"

#include <string.h>

static const Assigner ASSIGNERS[] = {{.name = "auto"}, {.name = "greedy"}};

const Assigner *assigner_at(int row)
{
    return row >= 0 && row < COUNT_OF(ASSIGNERS) ? &ASSIGNERS[row] : NULL;
}

const Assigner *assigner_find(const char *name)
{
    for (int row = 0; row < COUNT_OF(ASSIGNERS); row++)
        if (strcmp(ASSIGNERS[row].name, name) == 0)
            return &ASSIGNERS[row];
    return NULL;
}
