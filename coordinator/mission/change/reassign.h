// Reassignment in flight: incidents, offers to the agents, and the time to arrive together.
#pragma once

#include "coordinator/mission/state.h"

/// Acts on a new target or a lost vehicle, once, and logs the death or restart of a process.
bool reassign_incident(Mission *mission, Incident incident, Error *error);

/// Makes the scenario's next target known to the roster and the fleet.
bool reassign_admit(Mission *mission, Error *error);

/// Takes over a plan that a vehicle has switched to.
void reassign_switch(Mission *mission, int vehicle, Plan *plan);

/// Puts off the time to arrive together for the sake of a vehicle, unless one has arrived.
void reassign_postpone(Mission *mission, int vehicle, double time);

/// At the end of a turn, sends the withdrawals and, unless some offers are still open, new offers.
bool reassign_turn(Mission *mission, Error *error);
