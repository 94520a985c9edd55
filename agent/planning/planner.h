// The table of planners.
#pragma once

typedef struct Planner {
    const char *name;
} Planner;

/// The planner with this name, or NULL.
const Planner *planner_find(const char *name);

/// The planner in a row of the table, or NULL past the last row.
const Planner *planner_at(int row);
