// A contest: every planner, and OMPL beside them, on the same scenarios.
#pragma once

#include "coordinator/scenario/scenario.h"

typedef struct Entry {
    bool solved;
    double length;  // m
    double seconds; // of planning
} Entry;

/// How one planner has fared.
typedef struct Entrant {
    const char *name;
    ARRAY(Entry) entries; // one for each scenario; with no time if it was out of scope
} Entrant;

typedef struct Contest {
    const char *only;        // the one planner to run besides `auto`, or NULL for all
    double star_seconds;     // given to RRT*; 0 leaves OMPL out
    ARRAY(Entrant) entrants; // `auto` is the first
} Contest;

/// Has every entrant plan a scenario, as `skein plan` would. OMPL takes part if it is one
/// aeroplane's planar query within a boundary.
void contest_play(Contest *contest, const Scenario *scenario);

/// Prints the table, and releases the contest.
void contest_finish(Contest *contest, const char *title);
