// Taking on a task. It replaces the old one only once a plan for it is being flown, so a task that
// is refused changes nothing.
#pragma once

#include "agent/pilot.h"

/// Takes over an assignment. Before the launch, answers at once with a proposal or a refusal.
bool tasking_assign(Pilot *pilot, Port *port, Assignment *assignment, Error *error);

/// In flight, plans the task that is on offer, and proposes the plan or refuses the task.
bool tasking_step(Pilot *pilot, Port *port, Error *error);
