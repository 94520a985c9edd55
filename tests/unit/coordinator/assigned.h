// A scenario written as text, and its assignment under exact conditions.
#pragma once

#include "coordinator/assign/assigner.h"
#include "tests/support/draft.h"

// A planar airspace, and what makes a vehicle turn on the spot at 10 m/s with no time to speed up.
#define FLAT "airspace: {floor: 0, ceiling: 0, separation: 0}\n"
#define NIMBLE "speed: {min: 0, cruise: 10, max: 10}, turn_radius: 0, acceleration: .inf"

typedef struct Assigned {
    Scenario scenario;
    Envelope *envelopes;
    Allotment result;
} Assigned;

/// Loads a scenario and assigns it.
static inline Assigned assigned_create(const char *assigner, const char *text)
{
    Assigned test = {0};
    Draft draft = {0};
    Error error;
    ck_assert_msg(
        scenario_load(draft_write(&draft, "case.yaml", text), NULL, &test.scenario, &error), "%s",
        error.message);
    draft_remove(&draft);

    Conditions conditions = scenario_conditions(&test.scenario, false);
    test.envelopes = memory_allocate(test.scenario.vehicles.count, sizeof(Envelope));
    for (int i = 0; i < test.scenario.vehicles.count; i++)
        ck_assert(envelope_derive(&test.scenario.vehicles.items[i].performance, &conditions,
                                  &test.envelopes[i], NULL));
    test.result = assigner_run(assigner_find(assigner), &test.scenario, test.envelopes);
    return test;
}

/// Releases it.
static inline void assigned_free(Assigned *test)
{
    allotment_free(&test->result);
    free(test->envelopes);
    scenario_free(&test->scenario);
}

/// Asserts a task's targets, given the first letter of each one's id.
static inline void assert_errands(const Assigned *test, const Task *task, const char *letters)
{
    char found[32] = "";
    ck_assert_int_lt(task->errands.count, COUNT_OF(found));
    for (int i = 0; i < task->errands.count; i++)
        found[i] = test->scenario.targets.items[task->errands.items[i].target].id[0];
    ck_assert_str_eq(found, letters);
}
