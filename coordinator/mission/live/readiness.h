// Readiness: a mission with real vehicles is not launched until each of them is fit to fly it.
#pragma once

#include "coordinator/mission/state.h"

/// Waits until every real vehicle is ready, and tells the listener what it waits for.
bool readiness_await(Mission *mission, Error *error);
