// The geometry that the report's map draws, thinned to keep the page small.
#pragma once

#include "coordinator/results/outcome.h"
#include "coordinator/scenario/scenario.h"

#include <jansson.h>

/// The airspace, obstacles, traffic, hazards, targets and flights, as data.js describes them.
json_t *map_json(const Scenario *scenario, const Outcome *outcome);
