// Holds: the loiter circle or hover that gives a trajectory a safe future.
#pragma once

#include "agent/planning/leg.h"

/// Ends a trajectory in a hold where it is: a hover, or a circle at its present airspeed, to the
/// left for a `side` of 1 and to the right for -1.
void hold_append(const Leg *leg, int side, Trajectory *trajectory);

/// Replaces `trajectory` with one that goes from the leg's departure to the nearest hold that it
/// can find that is clear for ever. The way there need only be clear of `passing`, which may ask
/// for less than the leg's own surroundings. The leg's end and window play no part.
bool hold_plan(const Leg *leg, const Surroundings *passing, Trajectory *trajectory,
               Setback *setback);
