// Following the old plan, with which every new plan begins.
#pragma once

#include "agent/planning/route/replan.h"

/// Starts a plan as the old one, from now until a time, with the visits that are whole by then and
/// not yet behind the vehicle. Returns the state at that time.
Departure follow_until(const Replan *replan, double time, Plan *plan);

/// When the pass that is being flown at a time ends; the time itself if there is none.
double follow_pass_end(const Plan *plan, double time);

/// The time from which the `leg` of the target after a visit is counted.
double follow_dwelt_until(const Replan *replan, const Visit *visit);

/// Whether the old plan is a route through the whole task, and not only a way to a hold.
bool follow_is_route(const Replan *replan);

/// Whether the verifier passes a new plan, from the switch on.
bool follow_passes(const Replan *replan, const Surroundings *surroundings, const Plan *plan,
                   Error *error);
