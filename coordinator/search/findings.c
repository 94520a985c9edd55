#include "coordinator/search/findings.h"

void findings_open(FindingsArray *all, int count)
{
    while (all->count < count)
        ARRAY_PUSH(all, (Findings){.covered = NAN, .of_whole = NAN, .claimed = NAN});
}

int findings_swept(const Findings *findings)
{
    int count = 0;
    ARRAY_EACH (const Swept, strip, &findings->strips)
        count += strip->vehicle >= 0;
    return count;
}

double findings_percent(double share)
{
    return floor(1e4 * share) / 100;
}

void findings_free(FindingsArray *all)
{
    ARRAY_EACH (Findings, findings, all) {
        ARRAY_EACH (Swept, strip, &findings->strips) {
            free(strip->id);
            free(strip->reason);
        }
        ARRAY_FREE(&findings->strips);
        free(findings->trouble);
        ground_free(&findings->ground);
    }
    ARRAY_FREE(all);
}
