// A target that an operator adds. It enters the scenario as one from `simulation.events` does.
#pragma once

#include "coordinator/scenario/scenario.h"

/// Reads a target in YAML that becomes known at `time`, and inserts it at `index`. That is no less
/// than the number of targets at the launch, and it may come `after` only those before it. An
/// error leaves the scenario as it was.
bool addition_insert(Scenario *scenario, const char *text, int index, double time, Error *error);
