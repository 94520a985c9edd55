#include "coordinator/mission/intrusions.h"

void intrusions_report(Intrusions *intrusions, int vehicle, const IntruderArray *news)
{
    (void)vehicle;
    ARRAY_EACH (const Intruder, intruder, news)
        intruder_note(&intrusions->fresh, intruder);
}

void intrusions_advance(Intrusions *intrusions, double time, Outcome *outcome,
                        IntruderArray *broadcasts)
{
    (void)time, (void)outcome;
    ARRAY_ASSIGN(broadcasts, &intrusions->fresh);
    intrusions->fresh.count = 0;
}

void intrusions_free(Intrusions *intrusions)
{
    ARRAY_FREE(&intrusions->fresh);
}
