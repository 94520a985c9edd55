// Flying an aeroplane by its attitude, which ArduPlane and PX4 both take.
#pragma once

#include "agent/autopilot/autopilot.h"

/// The steepest bank of a plan, in whole degrees.
double wing_bank_needed(const Envelope *envelope);

/// The steepest climb or descent of a plan, in whole degrees.
double wing_pitch_needed(const Envelope *envelope);

/// The fastest climb or descent of a plan, in m/s, rounded up to a tenth.
double wing_rise_needed(const Envelope *envelope);

/// Guidance's command for this tick, within the limits. It gives up height to keep its airspeed.
Command wing_steer(Controls *controls, const Trajectory *trajectory);

/// Sends the attitude for a command's bank and climb. `mask` says what the autopilot is to ignore.
void wing_send(Controls *controls, Command command, double throttle, uint8_t mask);

/// The circle that carries on from a motion, turning the same way and no tighter than a plan may.
Orbit wing_orbit(const Controls *controls, Vec3 position, Vec3 velocity, Vec3 acceleration);

/// That circle for the vehicle as it now flies.
Orbit wing_orbit_here(const Controls *controls);
