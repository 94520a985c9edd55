// The ceiling of a vista: a merit that no schedule which grows from it can exceed.
//
// Each relaxation lets any vehicle take any prospect at the least that its entry takes, and pools
// the vehicles' time.
#pragma once

#include "coordinator/assign/exact/vista.h"

/// The ceiling of a vista that has been surveyed, whose prospects it reorders. Its distance,
/// makespan and flight hold for the schedules that have at least `visited` targets.
Merit ceiling_of(Vista *vista, int visited);
