// An operator's orders: which are accepted, and what they do to the mission.
//
// The outcome's list of instructions is all their state. It is journalled, so it also tells a
// repeat from a new order after a restart.
#pragma once

#include "coordinator/mission/state.h"

/// Rules on an order in flight, and carries it out if it is new and accepted. The caller releases
/// the ruling's text. Fails only if the system does.
bool orders_take(Mission *mission, const Order *order, Ruling *ruling, Error *error);

/// Adds the targets of the instructions that have been read from the journal to the scenario.
bool orders_replay(Mission *mission, Error *error);

/// The present index of a target that the simulator knows by its index at the launch.
int orders_renumber(const Mission *mission, int target);

/// The order that stands for a vehicle.
Directive orders_directive(const Mission *mission, int vehicle);

/// Takes an agent's word that it has had a directive.
void orders_acknowledge(Mission *mission, int vehicle, int number);

/// Whether a vehicle is held or recalled, and so is given no work.
bool orders_sideline(const Mission *mission, int vehicle);

/// Whether the mission must go on for a vehicle that is held, or has yet to hear of an order.
bool orders_detain(const Mission *mission, int vehicle);
