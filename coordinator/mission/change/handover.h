// Handing targets over before the launch, when a vehicle's planner cannot do what the assigner
// expected of it.
#pragma once

#include "coordinator/mission/state.h"

/// Moves a required target from a vehicle that has refused its task: the `culprit`, or any for -1.
/// Appends the vehicles whose tasks change. False, with every task as it was, if the assigner has
/// no other place for one.
bool handover_required(Mission *mission, int vehicle, int culprit, IntArray *changed);

/// Once every vehicle has a plan, offers what those plans leave out to the others. Fails only if
/// the system does.
bool handover_skips(Mission *mission, Error *error);
