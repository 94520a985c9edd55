// Which of the visits that the agents claim the true flights bear out.
#include "coordinator/inspect/inspection.h"

#define SHIFTS 20 // starts that are tried on each side of a claim, within the time tolerance

static bool is_sound(char *fault)
{
    free(fault);
    return !fault;
}

// Moves a visit to the nearest start at which it counts. Failing that, it takes the nearest at
// which only its ties fail, since the visits that it is tied to may yet move.
static void settle(const Inspection *inspection, Visit *visit)
{
    double claimed = visit->time, fallback = NAN;
    for (int i = 0; i <= 2 * SHIFTS; i++) {
        int shift = i % 2 ? (i + 1) / 2 : -i / 2;
        visit->time = claimed + inspect_time_slack(inspection) * shift / SHIFTS;
        if (!is_sound(inspect_dwell(inspection, visit)))
            continue;
        if (is_sound(inspect_ties(inspection, visit)))
            return;
        fallback = isnan(fallback) ? visit->time : fallback;
    }
    visit->time = isnan(fallback) ? claimed : fallback;
}

// Skips a target, with all of its views. It takes over the reason.
static void drop(Outcome *outcome, Skip skip)
{
    int kept = 0;
    ARRAY_EACH (const Visit, visit, &outcome->visits)
        if (visit->target != skip.target)
            outcome->visits.items[kept++] = *visit;
    outcome->visits.count = kept;
    ARRAY_PUSH(&outcome->skips, skip);
}

// Drops the targets that have a fault of one kind, and says whether there were any.
static bool drop_faulty(const Inspection *inspection, bool ties)
{
    VisitArray *visits = &inspection->outcome->visits;
    int before = visits->count;
    for (int i = 0; i < visits->count; i++) {
        Visit *visit = &visits->items[i];
        if (inspection->scenario->targets.items[visit->target].strip.present)
            continue;
        char *fault = ties ? inspect_ties(inspection, visit) : inspect_dwell(inspection, visit);
        if (!fault)
            continue;

        // Its other views may lie before it in the list.
        int count = visits->count;
        drop(inspection->outcome, (Skip){visit->target, fault});
        i = (int)greatest(i - (count - visits->count), -1);
    }
    return visits->count < before;
}

void inspect_confirm(const Inspection *inspection)
{
    Outcome *outcome = inspection->outcome;
    VisitArray sorted = outcome_sorted_visits(outcome);
    ARRAY_FREE(&outcome->visits);
    outcome->visits = sorted;
    ARRAY_EACH (Visit, visit, &outcome->visits)
        if (!inspection->scenario->targets.items[visit->target].strip.present)
            settle(inspection, visit);

    // Each target that goes may take with it others that had to come after it.
    drop_faulty(inspection, false);
    for (bool dropped = true; dropped;)
        dropped = drop_faulty(inspection, true);
}
