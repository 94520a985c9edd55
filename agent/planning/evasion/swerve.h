// Swerving: the hard manoeuvre that keeps furthest from a vehicle whose emergency has claimed room
// that cannot be kept. Everything else gets its full room, and the manoeuvre ends in a clear hold.
#pragma once

#include "agent/planning/evasion/scene.h"

/// Replaces `plan` with the best manoeuvre from the switch on, if one is clearly better than the
/// old plan. `strict` is the replan's scene with nothing conceded.
bool swerve_plan(const Replan *replan, const Scene *strict, Plan *plan);
