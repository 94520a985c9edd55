// The greedy assigner: algorithm 3 of Gottlieb and Shima (2015).
#pragma once

#include "coordinator/assign/schedule.h"

/// Again and again, appends the visit of greatest decayed benefit to its vehicle's tour. Required
/// targets go first, and a tie goes to the earlier visit.
void greedy_solve(Schedule *schedule);
