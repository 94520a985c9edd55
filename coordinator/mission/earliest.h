// For a time that is too early, the earliest with which the whole mission works.
//
// The stage that refuses a time knows only its own bound. That may leave no room for a required
// target or for another vehicle, so the mission is planned again with later times until one works.
#pragma once

#include "coordinator/mission/mission.h"

/// If one violation of an outcome has an `earliest` time, replaces that with one that has been seen
/// to work. It is left as it is if none has.
void earliest_confirm(const Scenario *scenario, Goal goal, Outcome *outcome);
