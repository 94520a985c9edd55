#include "coordinator/results/outcome.h"

#include <stdarg.h>
#include <stdio.h>

// Keeps a step that is a whole number of spacings, such as 0.1 * 3, from rounding up to one more.
#define STRIDE_ROUNDING 1e-9

Outcome outcome_create(int vehicle_count, double step)
{
    Outcome outcome = {
        .step = step, .min_separation = INFINITY, .min_clearance = INFINITY, .bound = NAN};
    outcome.stride = (int)greatest(1, ceil(step / OUTCOME_LONGEST_SPACING - STRIDE_ROUNDING));
    for (int i = 0; i < vehicle_count; i++)
        ARRAY_PUSH(&outcome.sorties, (Sortie){.arrival = NAN});
    return outcome;
}

void outcome_free(Outcome *outcome)
{
    ARRAY_EACH (Sortie, sortie, &outcome->sorties) {
        ARRAY_FREE(&sortie->flight);
        trajectory_free(&sortie->first_plan);
        ARRAY_FREE(&sortie->speed_intervals);
    }
    ARRAY_EACH (Violation, violation, &outcome->violations)
        free(violation->message);
    ARRAY_EACH (Event, event, &outcome->events)
        free(event->message);
    ARRAY_EACH (WatchLog, log, &outcome->watches) {
        ARRAY_FREE(&log->stints);
        free(log->trouble);
    }
    ARRAY_EACH (Instruction, order, &outcome->orders)
        free(order->text);
    ARRAY_FREE(&outcome->orders);
    ARRAY_FREE(&outcome->watches);
    ARRAY_FREE(&outcome->sorties);
    ARRAY_FREE(&outcome->visits);
    skips_free(&outcome->skips);
    findings_free(&outcome->searches);
    ARRAY_FREE(&outcome->violations);
    ARRAY_FREE(&outcome->conflicts);
    ARRAY_FREE(&outcome->events);
    ARRAY_FREE(&outcome->hazards);
    ARRAY_FREE(&outcome->tracks);
    *outcome = (Outcome){0};
}

double outcome_spacing(const Outcome *outcome)
{
    return outcome->step / outcome->stride;
}

bool outcome_has_flights(const Outcome *outcome)
{
    ARRAY_EACH (const Sortie, sortie, &outcome->sorties)
        if (sortie->flight.count > 0)
            return true;
    return false;
}

Status outcome_status(const Outcome *outcome)
{
    if (outcome->failed)
        return STATUS_FAILED;
    ARRAY_EACH (const Violation, violation, &outcome->violations)
        if (violation->unsafe)
            return STATUS_UNSAFE;
    return outcome->violations.count > 0 ? STATUS_INFEASIBLE : STATUS_OK;
}

const char *status_name(Status status)
{
    static const char *const names[] = {
        [STATUS_OK] = "ok",
        [STATUS_INFEASIBLE] = "infeasible",
        [STATUS_UNSAFE] = "unsafe",
        [STATUS_FAILED] = "failed",
    };
    return names[status];
}

__attribute__((format(printf, 1, 0))) static char *message_of(const char *format, va_list arguments)
{
    char *message = NULL;
    if (vasprintf(&message, format, arguments) < 0)
        abort();
    return message;
}

Violation *outcome_add_violation(Outcome *outcome, const char *rule, bool unsafe, int vehicle,
                                 double time, const char *format, ...)
{
    Violation violation = {.rule = rule,
                           .unsafe = unsafe,
                           .vehicle = vehicle,
                           .other = -1,
                           .target = -1,
                           .time = time,
                           .earliest = NAN};
    va_list arguments;
    va_start(arguments, format);
    violation.message = message_of(format, arguments);
    va_end(arguments);
    ARRAY_PUSH(&outcome->violations, violation);
    return &ARRAY_LAST(&outcome->violations);
}

Event *outcome_add_event(Outcome *outcome, double time, const char *kind, int vehicle,
                         const char *format, ...)
{
    Event event = {.time = time, .kind = kind, .vehicle = vehicle, .target = -1};
    va_list arguments;
    va_start(arguments, format);
    event.message = message_of(format, arguments);
    va_end(arguments);
    ARRAY_PUSH(&outcome->events, event);
    return &ARRAY_LAST(&outcome->events);
}

const Visit *outcome_first_visit(const Outcome *outcome, int target)
{
    const Visit *first = NULL;
    ARRAY_EACH (const Visit, visit, &outcome->visits)
        if (visit->target == target && (!first || visit->time < first->time))
            first = visit;
    return first;
}

const Instruction *outcome_last_order(const Outcome *outcome, int vehicle, double time)
{
    const Instruction *last = NULL;
    ARRAY_EACH (const Instruction, order, &outcome->orders)
        if (order->vehicle == vehicle && order->time <= time)
            last = order;
    return last;
}

double outcome_score(const Outcome *outcome, const TargetArray *targets)
{
    double score = 0;
    ARRAY_EACH (const Visit, visit, &outcome->visits)
        if (visit == outcome_first_visit(outcome, visit->target))
            score += target_benefit(&targets->items[visit->target], visit->time);
    return score;
}

static int compare_visits(const void *left, const void *right)
{
    const Visit *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->target != b->target ? a->target - b->target : a->vehicle - b->vehicle;
}

VisitArray outcome_sorted_visits(const Outcome *outcome)
{
    VisitArray visits = {0};
    ARRAY_ASSIGN(&visits, &outcome->visits);
    qsort(visits.items, (size_t)visits.count, sizeof *visits.items, compare_visits);
    return visits;
}
