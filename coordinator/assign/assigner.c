#include "coordinator/assign/assigner.h"

#include "coordinator/assign/briefing.h"
#include "coordinator/assign/diagnosis.h"
#include "coordinator/assign/exact/exact.h"
#include "coordinator/assign/greedy.h"
#include "coordinator/assign/search/annealing.h"

#include <string.h>

// The most targets and vehicles for which `exact` takes only milliseconds.
#define TINY_TARGETS 6
#define TINY_FLEET 3

/// Whether a problem is small, and has no ties between visits, which `search` is freer to arrange.
static bool is_tiny(const Scenario *scenario)
{
    if (scenario->targets.count > TINY_TARGETS || scenario->vehicles.count > TINY_FLEET)
        return false;
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        if (vehicle->routed)
            return false;
    ARRAY_EACH (const Target, target, &scenario->targets)
        if (target->after.count > 0 || target->partners > 0 || target->leg > 0)
            return false;
    return true;
}

static void solve_automatically(Schedule *schedule)
{
    FleetModel *model = schedule->model;
    if (is_tiny(model->scenario)) {
        exact_solve(schedule);
        if (!model->refusal)
            return;
        free(model->refusal);
        model->refusal = NULL;
        model->bound = NAN;
    }
    annealing_solve(schedule);
}

static const Assigner ASSIGNERS[] = {
    {"auto", solve_automatically},
    {"greedy", greedy_solve},
    {"exact", exact_solve},
    {"search", annealing_solve},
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

static void add_task(Allotment *allotment, const Schedule *schedule, int vehicle)
{
    const Tour *tour = &schedule->tours.items[vehicle];
    Task task = {.arrive_at = NAN};
    for (int position = 1; position < tour->stops.count - 1; position++) {
        const Stop *stop = &tour->stops.items[position];
        ARRAY_PUSH(&task.errands, briefing_errand(schedule, tour, position));
        ARRAY_PUSH(&allotment->visits,
                   (Visit){.target = stop->target,
                           .vehicle = vehicle,
                           .time = stop->time,
                           .quality = stop->site->passes.items[stop->pass].quality});
    }
    ARRAY_PUSH(&allotment->tasks, task);
}

static void add_skip(Allotment *allotment, const Schedule *schedule, const Schedule *empty,
                     int target)
{
    const char *refusal = schedule->model->refusal;
    Diagnosis diagnosis =
        refusal ? (Diagnosis){text_copy(refusal), NAN} : diagnosis_make(schedule, empty, target);
    ARRAY_PUSH(&allotment->skips, (Skip){target, diagnosis.reason});
    ARRAY_PUSH(&allotment->earliest, diagnosis.earliest);
}

/// A bound is proved for the courses on offer, and refined courses may do a little better.
static double widen_bound(double bound, Merit merit, Objective objective)
{
    if (isnan(bound))
        return bound;
    if (objective == OBJECTIVE_BENEFIT)
        return greatest(bound, merit.benefit);
    return least(bound, objective == OBJECTIVE_DISTANCE ? merit.distance : merit.makespan);
}

Allotment assigner_run(const Assigner *assigner, const Scenario *scenario,
                       const Envelope *envelopes)
{
    FleetModel *model = model_create(scenario, envelopes);
    Schedule empty = schedule_create(model);
    Schedule schedule = {0};
    schedule_assign(&schedule, &empty);
    assigner->solve(&schedule);

    Allotment allotment = {.refusal = text_copy(model->refusal)};
    for (int target = 0; target < scenario->targets.count; target++)
        if (schedule.owners.items[target] < 0)
            add_skip(&allotment, &schedule, &empty, target);
    for (int vehicle = 0; vehicle < schedule.tours.count; vehicle++) {
        briefing_refine(&schedule.tours.items[vehicle]);
        add_task(&allotment, &schedule, vehicle);
    }
    Merit merit = schedule_merit(&schedule);
    allotment.score = merit.benefit;
    allotment.bound = widen_bound(model->bound, merit, scenario->objective);

    schedule_free(&schedule);
    schedule_free(&empty);
    model_destroy(model);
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
    free(allotment->refusal);
    *allotment = (Allotment){0};
}
