// Mending: changing a route only between its passes, so that every visit and the arrival keep their
// times. The vehicle's planner repairs each stretch that is blocked, and a blocked hold is moved.
#pragma once

#include "agent/planning/route/replan.h"

/// Replaces `plan` with the old one, mended and verified. Fails if the planner has no repair, or a
/// pass is blocked.
bool mend_plan(const Replan *replan, const Surroundings *surroundings, Plan *plan);
