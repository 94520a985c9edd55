// The table of planners. Each answers a leg with a trajectory.
#pragma once

#include "agent/planning/leg.h"
#include "core/fleet/task.h"

typedef struct Planner {
    const char *name;

    /// Replaces `trajectory`, which must be zeroed or valid, with one that flies the leg: from its
    /// departure to its pose, within its window and envelope, and clear of its surroundings.
    bool (*plan)(const Leg *leg, Trajectory *trajectory, Setback *setback);

    /// As `plan`, with a small, fixed amount of work, for when an answer is needed at once. A
    /// multirotor may be under way at the departure. May be NULL.
    bool (*plan_hastily)(const Leg *leg, Trajectory *trajectory, Setback *setback);

    /// Whether the method covers a vehicle in a world and a forecast wind. If not, says what it
    /// needs, in words that can follow "it". The world is not yet indexed. NULL covers all.
    bool (*admits)(const Vehicle *vehicle, const World *world, Vec3 wind, Error *error);

    /// Adds what else the method reports to a whole plan, which starts at the leg's departure. May
    /// be NULL.
    void (*annotate)(const Leg *leg, Plan *plan);

    /// Mends a stretch of a plan that is no longer clear, in flight. The leg departs from its
    /// start; the leg's end and window play no part. `mended` starts and ends as the stretch does,
    /// in place, time and speed. May be NULL.
    bool (*repair)(const Leg *leg, const Trajectory *flying, Trajectory *mended);

    /// It chooses the course through each target itself, at the first attempt.
    bool chooses_courses;
} Planner;

/// The planner with this name, or NULL.
const Planner *planner_find(const char *name);

/// The planner in a row of the table, or NULL past the last row.
const Planner *planner_at(int row);
