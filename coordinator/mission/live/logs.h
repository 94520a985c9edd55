// The flights of real vehicles, as their agents report them.
#pragma once

#include "coordinator/mission/state.h"

/// Adds to a real vehicle's flight. Samples may come twice. Fails if the agent may not send them.
bool logs_add(Mission *mission, int vehicle, const Samples *samples, Error *error);
