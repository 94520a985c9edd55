// The flights of real vehicles, as their agents report them: some seconds late, and perhaps with
// gaps. They are kept as they come, and put on the outcome's grid once the flight is over.
#pragma once

#include "coordinator/mission/state.h"

/// Adds to a real vehicle's flight. Samples may come twice. Fails if the agent may not send them.
bool logs_add(Mission *mission, int vehicle, const Samples *samples, Error *error);

/// When to end a flight whose work ends at `end`: then, or later if rows are still to come.
double logs_end_time(const Mission *mission, double end);

/// Once the outcome has its duration, cuts off the time that was spent in waiting for rows, and
/// gives each real vehicle a row at every multiple of the spacing from time zero to its last.
void logs_close(Mission *mission, double end);
