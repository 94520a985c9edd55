// Keeping the plan clear in flight: checking it against what is heard, and finding a remedy.
#pragma once

#include "agent/pilot.h"

/// Checks the plan against whatever has changed, and proposes a better one if it is not clear.
bool recovery_step(Pilot *pilot, Port *port, Error *error);
