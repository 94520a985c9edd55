// Diverting: leaving the old plan for a hold.
#pragma once

#include "agent/planning/route/replan.h"

/// Carries a trajectory on from its end, by way of `passing`, to a hold in `strict`.
bool divert_onward(const RouteRequest *request, const Surroundings *strict,
                   const Surroundings *passing, Trajectory *trajectory);

/// Replaces `plan` with a verified one that follows the old for as long as it safely can, and then
/// holds.
bool divert_late(const Replan *replan, const Surroundings *strict, Plan *plan);

/// Replaces `plan` with one that turns off at once, and is verified in `passing`, to a hold in
/// `strict`.
bool divert_now(const Replan *replan, const Surroundings *strict, const Surroundings *passing,
                Plan *plan);
