// A crossing: two tours exchange their ends. Moving that many visits one by one would pass through
// schedules too poor to be accepted.
#pragma once

#include "coordinator/assign/model/schedule.h"

/// Exchanges the ends of two vehicles' tours where that adds least flight and seems to fit, if the
/// vehicles are of one kind. Visits that then do not fit are removed.
void crossing_apply(Schedule *schedule, int first, int second);
