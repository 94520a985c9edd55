// What an agent does with each message.
#pragma once

#include "proto/port.h"

/// Handles a message. `state` is the pilot.
bool pilot_dispatch(void *state, Port *port, Message *message, Error *error);
