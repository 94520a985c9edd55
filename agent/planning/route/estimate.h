// What the assigner asks of planning: whether a target can be reached, and what obstacles cost.
#pragma once

#include "core/fleet/envelope.h"
#include "core/fleet/task.h"
#include "core/world/world.h"

/// How much longer than a straight line the way between two clear points is, in metres, because of
/// the permanent obstacles and the boundary; infinite if no way is found. Turns are not counted.
double estimate_detour(const World *world, const Envelope *envelope, Vec3 from, Vec3 to);
