// Holds: the loiter circle or hover that gives a trajectory a safe future.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `trajectory` with one that goes from the leg's departure to the nearest hold that it
/// can find that is clear for ever. The way there need only be clear of `passing`, which may ask
/// for less than the leg's own surroundings. The leg's end and window play no part.
bool hold_plan(const Leg *leg, const Surroundings *passing, Trajectory *trajectory,
               Setback *setback);
