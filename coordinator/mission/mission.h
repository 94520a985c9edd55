// A mission: a scenario taken from assignment, through planning and perhaps flight, to an outcome.
#pragma once

#include "coordinator/process/venue.h"
#include "coordinator/results/outcome.h"
#include "coordinator/scenario/scenario.h"
#include "core/base/clock.h"

/// How far to take a scenario.
typedef enum Goal {
    GOAL_ASSIGN,
    GOAL_PLAN,
    GOAL_FLY,
    GOAL_REHEARSE, // plan in this process, with the margins of a flight
} Goal;

/// Hears how a mission is getting on.
typedef struct Listener {
    void *context;
    /// Called with the stage in hand, and how much of it is done. May be NULL.
    void (*progress)(void *context, const char *stage, double done, double total);
    /// Called with something that a person should read now. May be NULL.
    void (*remark)(void *context, const char *text);
} Listener;

struct Mission;

/// Releases what the state of a mission owns. Its outcome and scenario are only borrowed.
void mission_free(struct Mission *mission);

/// Fills an outcome that has just been created for the scenario. A mission that is infeasible or
/// unsafe still has an outcome; this fails only if the system does, or if the outcome is
/// `declined`. Only a flight has a venue, and only a flight changes the scenario: it gains the
/// targets that operators add.
bool mission_run(Scenario *scenario, Goal goal, const Venue *venue, Listener listener,
                 Outcome *outcome, Error *error);
