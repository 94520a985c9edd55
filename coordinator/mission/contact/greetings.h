// Greetings: catching up with a process after a restart at either end, and answering with a recap.
#pragma once

#include "coordinator/mission/flight.h"

/// Takes an agent's greeting, and may take over its parts.
bool greetings_from_agent(Tower *tower, int vehicle, Greeting *greeting, Error *error);

/// Takes the greeting of a vehicle's perception.
bool greetings_from_perception(Tower *tower, int vehicle, const Greeting *greeting, Error *error);
