// The conflict report (de Rie 2012), and the violations that it amounts to.
#include "coordinator/inspect/encounters.h"

static void report_violation(const Inspection *inspection, const Conflict *conflict)
{
    const Scenario *scenario = inspection->scenario;
    const Vehicle *vehicles = scenario->vehicles.items;
    Episode episode = conflict->episode;
    Breach breach = conflict->breach;
    if (episode.traffic >= 0) {
        const Traffic *traffic = truth_traffic(&scenario->truth, &scenario->world, episode.traffic);
        outcome_add_violation(inspection->outcome, "traffic", true, episode.vehicle, breach.time,
                              "%s is %.2f m from %s at %.1f s; it must keep %g m",
                              vehicles[episode.vehicle].id, breach.measured, traffic->id,
                              breach.time, traffic->radius);
        return;
    }
    Violation *violation =
        outcome_add_violation(inspection->outcome, "separation", true, episode.vehicle, breach.time,
                              "%s and %s are %.2f m apart at %.1f s, which is %.2f m too close",
                              vehicles[episode.vehicle].id, vehicles[episode.other].id,
                              breach.measured, breach.time, breach.excess);
    violation->other = episode.other;
}

static int compare_starts(const void *left, const void *right)
{
    const Episode *a = left, *b = right;
    if (a->times.low != b->times.low)
        return a->times.low < b->times.low ? -1 : 1;
    return encounters_compare_pairs(a, b);
}

void inspect_conflicts(const Inspection *inspection)
{
    Outcome *outcome = inspection->outcome;
    ConflictArray conflicts = encounters_find(inspection);
    outcome->conflicts.count = 0;
    Conflict worst = {0};
    for (int i = 0; i < conflicts.count; i++) {
        const Conflict *conflict = &conflicts.items[i];
        if (conflict->breach.excess > 0)
            ARRAY_PUSH(&outcome->conflicts, conflict->episode);
        if (conflict->breach.excess > worst.breach.excess)
            worst = *conflict;

        // The worst of each pair is a violation, and so is each vehicle's worst with any traffic.
        bool last = i + 1 == conflicts.count ||
                    conflict[1].episode.vehicle != conflict->episode.vehicle ||
                    conflict[1].episode.other != conflict->episode.other;
        if (last && worst.breach.excess > 0) {
            report_violation(inspection, &worst);
            worst = (Conflict){0};
        }
    }
    if (outcome->conflicts.count > 0)
        qsort(outcome->conflicts.items, (size_t)outcome->conflicts.count, sizeof(Episode),
              compare_starts);
    ARRAY_FREE(&conflicts);
}
