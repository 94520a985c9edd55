// The search assigner: ruin and recreate, with simulated annealing.
#pragma once

#include "coordinator/assign/model/schedule.h"

/// Improves on the greedy schedule until the model's budget is used up. The result is measured.
void annealing_solve(Schedule *schedule);
