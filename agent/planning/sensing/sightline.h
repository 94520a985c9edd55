// Lines of sight that rise from the ground, for questions that are asked by the million.
#pragma once

#include "core/world/world.h"

/// Metres above the ground at which a line of sight starts, clear of anything flush with it.
#define SIGHTLINE_LIFT 0.01

/// Whether an obstacle is in the way between a point and an eye that is no lower.
bool sightline_crosses(const Obstacle *obstacle, Vec3 point, Vec3 eye);

/// A permanent obstacle that is in the way, or NULL.
const Obstacle *sightline_blocker(const World *world, Vec3 point, Vec3 eye);
