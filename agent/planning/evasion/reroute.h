// Rerouting: planning afresh what is left of the task.
#pragma once

#include "agent/planning/route/replan.h"

/// Replaces `plan` with a verified route. What does not fit goes to `skips`, and the end may be
/// reached late.
bool reroute_plan(const Replan *replan, const Surroundings *surroundings, Plan *plan,
                  Setback *setback);
