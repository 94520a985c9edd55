// The inspection: a second opinion on a mission, from its sampled flights alone.
//
// It uses neither the planners' verifier nor the world's index, so that a fault in one of those
// cannot hide itself. docs/results.md lists the rules and their tolerances.
#pragma once

#include "coordinator/results/outcome.h"
#include "coordinator/scenario/scenario.h"

/// Keeps each visit that the flights bear out, moving its start within the time tolerance if need
/// be. Otherwise it skips the target, with the reason, and those that had to come after it. For a
/// mission that was flown, call it before `inspect_outcome`.
void inspect_confirm_visits(const Scenario *scenario, Outcome *outcome);

/// Measures `min_separation`, `min_clearance` and the quality of the visits, lists the conflicts,
/// and adds the worst violation of each rule by each vehicle, pair or target. It does nothing if
/// there are no flights.
///
/// The safety rules are "separation", "clearance", "traffic", "floor", "ceiling", "boundary",
/// "speed", "acceleration", "turn_radius", "climb_angle", "endurance", "start" and "rows". The
/// others are "end", "arrival", "deadline", "together", "visit", "required" and "unaccounted".
/// A violation is not added if the outcome came with one of the same rule and vehicle, and of the
/// same target or of none.
void inspect_outcome(const Scenario *scenario, Outcome *outcome);
