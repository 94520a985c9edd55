// Whether the flights bear out the claimed visits, and every target is accounted for.
#include "coordinator/inspect/inspection.h"

/// What a result says of one target.
typedef struct Account {
    bool claimed;       // as visited
    bool faulted;       // and that has been found wrong
    const char *reason; // for skipping it; or NULL
} Account;

static void judge_visit(const Inspection *inspection, Visit *visit, Account *account)
{
    account->claimed = true;
    char *fault = inspect_dwell(inspection, visit);
    if (!fault && !account->faulted)
        fault = inspect_ties(inspection, visit);
    if (!fault)
        return;
    account->faulted = true;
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
    const Target *targets = inspection->scenario->targets.items;
    int count = inspection->scenario->targets.count;
    Account *accounts = memory_allocate((size_t)count, sizeof *accounts);
    ARRAY_EACH (Visit, visit, &inspection->outcome->visits)
        if (!targets[visit->target].strip.present)
            judge_visit(inspection, visit, &accounts[visit->target]);
    ARRAY_EACH (const Skip, skip, &inspection->outcome->skips)
        if (skip->reason && skip->reason[0])
            accounts[skip->target].reason = skip->reason;

    for (int i = 0; i < count; i++)
        if (!accounts[i].claimed && !targets[i].strip.present)
            judge_unvisited(inspection, i, accounts[i].reason);
    free(accounts);
}
