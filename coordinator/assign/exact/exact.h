// The exact assigner: algorithm 2 of Gottlieb and Shima (2015), a depth-first branch and bound that
// starts from the greedy schedule.
//
// Vehicles take their turns in order. A branch appends a target to the tour of the one in turn, or
// closes that tour. To the paper's bound, the benefit lost so far, it adds what the remaining
// targets must lose, and it drops a branch that an earlier one dominates.
#pragma once

#include "coordinator/assign/model/schedule.h"

/// Finds the best of all choices and orders of visits, and sets the model's `bound`. At a time
/// limit it keeps the best so far. Without one, it sets the model's `refusal` and places nothing if
/// the problem is too large to finish.
void exact_solve(Schedule *schedule);
