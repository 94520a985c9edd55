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

static void add_task(Assignment *assignment, const Tour *tour, int vehicle)
{
    Task task = {.arrive_at = NAN};
    ARRAY_EACH (const Stop, stop, &tour->stops) {
        if (stop->target < 0)
            continue;
        ARRAY_PUSH(&task.targets, stop->target);
        ARRAY_PUSH(&assignment->visits, (Visit){stop->target, vehicle, stop->time});
    }
    ARRAY_PUSH(&assignment->tasks, task);
}

static void add_skip(Assignment *assignment, const Schedule *empty, int target)
{
    Diagnosis diagnosis = diagnosis_make(empty, target);
    ARRAY_PUSH(&assignment->skips, (Skip){target, diagnosis.reason});
    ARRAY_PUSH(&assignment->earliest, diagnosis.earliest);
}

Assignment assigner_run(const Assigner *assigner, const Scenario *scenario,
                        const Envelope *envelopes)
{
    Chart *charts = charts_create(scenario, envelopes);
    Schedule empty = schedule_create(scenario, charts);
    Schedule schedule = schedule_copy(&empty);
    assigner->solve(&schedule);

    Assignment assignment = {.score = schedule_benefit(&schedule)};
    for (int vehicle = 0; vehicle < schedule.tours.count; vehicle++)
        add_task(&assignment, &schedule.tours.items[vehicle], vehicle);
    for (int target = 0; target < scenario->targets.count; target++)
        if (!schedule.assigned[target])
            add_skip(&assignment, &empty, target);

    schedule_free(&schedule);
    schedule_free(&empty);
    charts_destroy(charts, scenario->vehicles.count);
    return assignment;
}

void assignment_free(Assignment *assignment)
{
    ARRAY_EACH (Task, task, &assignment->tasks)
        ARRAY_FREE(&task->targets);
    ARRAY_FREE(&assignment->tasks);
    ARRAY_FREE(&assignment->visits);
    skips_free(&assignment->skips);
    ARRAY_FREE(&assignment->earliest);
    *assignment = (Assignment){0};
}
