// The greedy assigner: algorithm 3 of Gottlieb and Shima (2015).
#pragma once

#include "coordinator/assign/model/schedule.h"

/// Again and again, appends the visit of greatest decayed benefit to its vehicle's tour. Fixed
/// routes go first and then required targets, and a tie goes to the earlier visit. The schedule is
/// measured.
void greedy_solve(Schedule *schedule);
