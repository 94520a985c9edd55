// The fingerprint of a scenario, by which a journal knows its own. It is part of the format: what
// goes into it changes only with JOURNAL_VERSION.
#pragma once

#include "coordinator/scenario/scenario.h"

/// A digest of what the plans rest on: the origin, airspace, map, forecast, vehicles and tasks. It
/// leaves out the name, the seed, the choice of methods and what is only simulated.
uint64_t fingerprint_of(const Scenario *scenario);
