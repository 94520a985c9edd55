// Reassignment in flight: incidents, offers to the agents, and the time to arrive together.
#pragma once

#include "coordinator/mission/state.h"

/// Acts on a new target or a lost vehicle.
bool reassign_incident(Mission *mission, Incident incident, Error *error);

/// Takes over a plan that a vehicle has switched to.
void reassign_switch(Mission *mission, int vehicle, Plan *plan);

/// At the end of a turn, sends the withdrawals and, unless some offers are still open, new offers.
bool reassign_turn(Mission *mission, Error *error);
