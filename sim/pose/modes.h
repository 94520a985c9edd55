// A poser's modes: their numbers, the conditions for entering them, and the failsafes.
#pragma once

#include "sim/pose/poser.h"

/// The number that a heartbeat gives for a mode.
uint32_t modes_number(PoseKind kind, FlightMode mode);

/// Changes mode, unless the autopilot would refuse. Asking for the present one changes nothing.
bool modes_change(Poser *poser, FlightMode mode);

/// Notes that an offboard setpoint has come, in whatever mode.
void modes_note_setpoint(Poser *poser);

/// Takes the action that the parameters give for a lost ground station or lost setpoints.
void modes_watch(Poser *poser);
