// The insertion assigner: visits go anywhere in a tour, so the wait for a timed target is put to
// use.
#pragma once

#include "coordinator/assign/schedule.h"

/// Again and again, inserts the visit that adds most to the benefit. It visits more required
/// targets than `greedy_solve`, or as many for at least the same benefit.
void insertion_solve(Schedule *schedule);
