// How a poser answers COMMAND_INT and COMMAND_LONG.
#pragma once

#include "sim/pose/poser.h"

/// Carries out the command in a packet, or refuses it, and acknowledges it.
void commands_answer(Poser *poser, const MavPacket *packet);
