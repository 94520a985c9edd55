// Whether the flights bear out the claimed visits, and every target is accounted for.
#include "coordinator/inspect/inspection.h"

#define ALOFT_SLACK 0.001 // s that a visit may lie outside its vehicle's rows

/// What a result says of one target.
typedef struct Account {
    int visits;         // claimed
    const char *reason; // for skipping it; or NULL
} Account;

char *inspect_visit_fault(const Inspection *inspection, const Visit *visit)
{
    const Target *target = &inspection->scenario->targets.items[visit->target];
    const char *id = inspection->scenario->vehicles.items[visit->vehicle].id;
    const Polyline *line = &inspection->lines[visit->vehicle];
    double time = visit->time;
    if (line->count == 0 || !(time >= polyline_times(line).low - ALOFT_SLACK &&
                              time <= polyline_times(line).high + ALOFT_SLACK))
        return text_format("%s is not aloft at %.2f s", id, time);

    double miss = vec2_distance(vec3_xy(polyline_position(line, time)), vec3_xy(target->position));
    if (miss > target->radius + INSPECTION_SLACK + polyline_leeway(line, time))
        return text_format("%s is %.2f m away at %.2f s; a visit is within %g m", id, miss, time,
                           target->radius);

    if (time < target->opens - inspection->time_tolerance)
        return text_format("%s passes at %.2f s, %.2f s early", id, time, target->opens - time);
    if (time > target->closes + inspection->time_tolerance)
        return text_format("%s passes at %.2f s, %.2f s late", id, time, time - target->closes);
    return NULL;
}

static void judge_visit(const Inspection *inspection, const Visit *visit, Account *account)
{
    char *fault = ++account->visits > 1 ? text_copy("it is claimed more than once")
                                        : inspect_visit_fault(inspection, visit);
    if (!fault)
        return;
    Violation *violation =
        outcome_add_violation(inspection->outcome, "visit", false, visit->vehicle, visit->time,
                              "the visit to %s does not count: %s",
                              inspection->scenario->targets.items[visit->target].id, fault);
    violation->target = visit->target;
    free(fault);
}

static void judge_unvisited(const Inspection *inspection, int index, const char *reason)
{
    const Target *target = &inspection->scenario->targets.items[index];
    Violation *violation = NULL;
    if (target->required)
        violation = outcome_add_violation(inspection->outcome, "required", false, -1, NAN,
                                          "%s is required but not visited: %s", target->id,
                                          reason ? reason : "no reason is given");
    else if (!reason)
        violation =
            outcome_add_violation(inspection->outcome, "unaccounted", false, -1, NAN,
                                  "%s is neither visited nor skipped with a reason", target->id);
    if (violation)
        violation->target = index;
}

void inspect_visits(const Inspection *inspection)
{
    int count = inspection->scenario->targets.count;
    Account *accounts = memory_allocate((size_t)count, sizeof *accounts);
    ARRAY_EACH (const Visit, visit, &inspection->outcome->visits)
        judge_visit(inspection, visit, &accounts[visit->target]);
    ARRAY_EACH (const Skip, skip, &inspection->outcome->skips)
        if (skip->reason && skip->reason[0])
            accounts[skip->target].reason = skip->reason;

    for (int i = 0; i < count; i++)
        if (accounts[i].visits == 0)
            judge_unvisited(inspection, i, accounts[i].reason);
    free(accounts);
}
