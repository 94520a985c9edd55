// Cutting a search into strips: targets that the fleet can share and sweep.
#pragma once

#include "coordinator/scenario/scenario.h"

/// Appends the strips of the scenario's search of that index. Fails, with the reason, if it has
/// none.
bool cut_search(const Scenario *scenario, bool flown, int index, TargetArray *strips, Error *error);
