#include "coordinator/assign/assigner.h"

#include "coordinator/assign/diagnosis.h"
#include "coordinator/assign/greedy.h"
#include "coordinator/assign/insertion.h"

#include <string.h>

static const Assigner ASSIGNERS[] = {
    {"auto", insertion_solve},
    {"greedy", greedy_solve},
};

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

static void add_task(Allotment *allotment, const Tour *tour, int vehicle)
{
    Task task = {.arrive_at = NAN};
    ARRAY_EACH (const Stop, stop, &tour->stops) {
        if (stop->target < 0)
            continue;
        ARRAY_PUSH(&task.errands, errand_for(tour->chart->targets, stop->target));
        ARRAY_PUSH(&allotment->visits, (Visit){stop->target, vehicle, stop->time, .quality = 1});
    }
    ARRAY_PUSH(&allotment->tasks, task);
}

static void add_skip(Allotment *allotment, const Schedule *empty, int target)
{
    Diagnosis diagnosis = diagnosis_make(empty, target);
    ARRAY_PUSH(&allotment->skips, (Skip){target, diagnosis.reason});
    ARRAY_PUSH(&allotment->earliest, diagnosis.earliest);
}

Allotment assigner_run(const Assigner *assigner, const Scenario *scenario,
                       const Envelope *envelopes)
{
    Chart *charts = charts_create(scenario, envelopes);
    Schedule empty = schedule_create(scenario, charts);
    Schedule schedule = schedule_copy(&empty);
    assigner->solve(&schedule);

    Allotment allotment = {.score = schedule_benefit(&schedule)};
    for (int vehicle = 0; vehicle < schedule.tours.count; vehicle++)
        add_task(&allotment, &schedule.tours.items[vehicle], vehicle);
    for (int target = 0; target < scenario->targets.count; target++)
        if (!schedule.assigned[target])
            add_skip(&allotment, &empty, target);

    schedule_free(&schedule);
    schedule_free(&empty);
    charts_destroy(charts, scenario->vehicles.count);
    return allotment;
}

void allotment_free(Allotment *allotment)
{
    ARRAY_EACH (Task, task, &allotment->tasks)
        ARRAY_FREE(&task->errands);
    ARRAY_FREE(&allotment->tasks);
    ARRAY_FREE(&allotment->visits);
    skips_free(&allotment->skips);
    ARRAY_FREE(&allotment->earliest);
    *allotment = (Allotment){0};
}
