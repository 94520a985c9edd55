#include "coordinator/journal/journal.h"

bool journal_peek(const char *path, const Scenario *scenario, double *launched, Error *error)
{
    (void)path, (void)scenario, (void)error;
    *launched = 0;
    return true;
}
