// A briefing: what a finished tour asks of its vehicle.
#pragma once

#include "coordinator/assign/model/schedule.h"

/// Turns the courses through a tour's points from the few on offer to the best of all. That moves
/// passes on the chart, so afterwards the tour's visits can be on no other tour.
void briefing_refine(Tour *tour);

/// The errand of the stop at a position of a tour.
Errand briefing_errand(const Schedule *schedule, const Tour *tour, int position);
