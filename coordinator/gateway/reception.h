// Reception: who may say what to the gateway, and what is done with it.
#pragma once

#include "coordinator/gateway/switchboard.h"

/// Acts on one message from the network, or refuses it and leaves the board as it was.
void reception_take(Switchboard *switchboard, const Caller *caller, const Bytes *bytes);
