// Elongation amid obstacles: algorithm 1 of Gottlieb and Shima, finished to the exact time.
#pragma once

#include "agent/planning/vertex/search.h"

/// Flies the route to a node, as far as its first stop, on time and clear of what moves. If it is
/// early it circles at one of its nodes or, failing that, it goes by way of a vertex where a circle
/// fits.
bool elongation_fly(const Branches *branches, int node, Trajectory *trajectory, Setback *setback);
