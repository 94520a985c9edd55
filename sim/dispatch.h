// What the simulator does with each message.
#pragma once

#include "proto/port.h"

/// Handles a message. `state` is the simulation.
bool simulation_dispatch(void *state, Port *port, Message *message, Error *error);
