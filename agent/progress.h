// Keeping count of a task in flight, and reporting on it to the coordinator.
#pragma once

#include "agent/pilot.h"

/// Reports what has happened since the last turn: visits, the arrival, the finish, and straying. A
/// vehicle that has had to hold gives its targets back, and in time gives up.
bool progress_report(Pilot *pilot, Port *port, const Telemetry *telemetry, Error *error);

/// Brings the task into line with a plan that has just been switched to. In flight, reports that a
/// new task is taken, and gives back at once the targets that the plan leaves out.
bool progress_switch(Pilot *pilot, Port *port, Error *error);

/// Forgets a target that the vehicle is not to visit after all.
void progress_withdraw(Pilot *pilot, int target);
