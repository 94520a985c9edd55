// A fan of swerves round something that moves: to each side, over and under, the smallest first.
#pragma once

#include "agent/planning/leg.h"

/// Replaces a flight of a leg, which has a conflict, with one that is clear and on time. On failure
/// the trajectory is of no use, and the cause is CAUSE_LATE if a late swerve might have done.
bool swerves_round(const Leg *leg, Agility agility, Conflict conflict, Trajectory *trajectory,
                   Setback *setback);
