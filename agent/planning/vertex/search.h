// The two searches of the tree: algorithms A1 and B1 of Gottlieb and Shima.
#pragma once

#include "agent/planning/vertex/branches.h"

/// The route that a search has found.
typedef struct Finding {
    int node;     // where it ends: at the last stop or else the furthest reached; 0 at the start
    bool stopped; // the work ran out, so there may be a better
} Finding;

/// A1: always goes on to the vertex with the least relaxed path to it plus distance from it. It
/// passes no vertex twice on the way to one stop, and backs out of a dead end.
Finding search_greedy(Branches *branches);

/// B1: the shortest route through all the stops, by branch and bound from the greedy one. Time that
/// must be waited out before a stop costs nothing, and deadlines are kept as far as they can be.
Finding search_exact(Branches *branches);
