// Readiness: a mission with real vehicles is not launched until each of them is fit to fly it.
#pragma once

#include "coordinator/mission/state.h"

/// What a real vehicle has yet to do, such as "be heard", as a new string; NULL if nothing.
char *readiness_awaited(const Mission *mission, int vehicle, double now);

/// What the launch must wait for, as a new string; NULL if nothing. It names no figure that changes
/// from moment to moment. `now` is on the steady clock.
char *readiness_hindrance(const Mission *mission, double now);

/// Waits until every real vehicle is ready, and tells the listener what it waits for.
bool readiness_await(Mission *mission, Error *error);
