// The gateway: the coordinator's door to the network. It admits real vehicles and operators, and
// carries their packets to and from the board.
#pragma once

#include "coordinator/process/venue.h"
#include "coordinator/scenario/scenario.h"

/// Fails if the venue cannot serve the scenario: a bad endpoint or file of keys, a real vehicle
/// with no endpoint or no key, or a network beyond loopback with no keys.
bool gateway_check(const Scenario *scenario, const Venue *venue, Error *error);

/// Serves the network until SIGTERM, and then briefly until what is on its way has been sent. It
/// runs in a process of its own, and fails only if it cannot start.
bool gateway_serve(const Scenario *scenario, const Venue *venue, Error *error);
