// Rejoining: taking up where a predecessor left off, and catching up with the coordinator.
#pragma once

#include "agent/pilot.h"

/// At the launch. An agent with no plan by then has been restarted, and takes up its note.
bool rejoin_launch(Pilot *pilot, Port *port, Error *error);

/// Tells the coordinator how things stand. Until the recap comes, only emergencies are proposed.
/// `state` is the pilot.
bool rejoin_greet(void *state, Port *port, Error *error);

/// Takes the coordinator's recap, and may take over its parts.
bool rejoin_recap(Pilot *pilot, Port *port, Recap *recap, Error *error);

/// Whether an agent that knows no plan should stop waiting for its recap, and make one. If so, it
/// is given serials that its predecessors cannot have used.
bool rejoin_strike_out(Pilot *pilot, double now);
