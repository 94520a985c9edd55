// What a perception process does with each message.
#pragma once

#include "proto/port.h"

/// Handles a message. `state` is the lookout.
bool lookout_dispatch(void *state, Port *port, Message *message, Error *error);
