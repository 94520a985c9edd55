// Flying a multirotor by velocity and acceleration, which ArduCopter and PX4 both take. No position
// is sent, so that a command that expires leaves nowhere to fly to.
#pragma once

#include "agent/autopilot/autopilot.h"

/// The fastest climb or descent of a plan, in m/s.
double rotor_vertical_speed(const Envelope *envelope);

/// Sends the plan's motion, plus the velocity that closes the gap to where it should now be.
void rotor_fly(Controls *controls, const Trajectory *trajectory, const Command *command);

/// Stops, and then stays where it has stopped.
void rotor_hold(Controls *controls, bool flown);

/// Asks for no velocity.
void rotor_stop(Controls *controls);
