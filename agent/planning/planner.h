// The table of planners. Each answers a leg with a trajectory.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `trajectory`, which must be zeroed or valid, with one that flies the leg: from its
/// departure to its pose, within its window and envelope, and clear of its surroundings.
typedef bool PlanLeg(const Leg *leg, Trajectory *trajectory, Setback *setback);

typedef struct Planner {
    const char *name;
    PlanLeg *plan;
} Planner;

/// The planner with this name, or NULL.
const Planner *planner_find(const char *name);

/// The planner in a row of the table, or NULL past the last row.
const Planner *planner_at(int row);
