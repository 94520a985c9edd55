// What can be seen of the ground: a matter of the world and the cameras' range, not of any plan.
#pragma once

#include "coordinator/search/ground.h"
#include "core/fleet/vehicle.h"
#include "core/world/world.h"

/// Marks as hidden the unseen cells that no camera of the fleet could see, however it pointed:
/// those under a permanent obstacle, and those that are not in clear sight and range from any place
/// within the airspace and clear of obstacles. The ground is at the height `level`.
void sight_mark_hidden(Ground *ground, double level, const World *world, const VehicleArray *fleet);
