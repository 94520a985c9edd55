// Keeping count of a task in flight, and reporting on it through the outbox.
#pragma once

#include "agent/pilot.h"

/// Reports what has happened since the last turn: visits, the arrival and the finish. A
/// vehicle that has had to hold gives its targets back, and in time gives up.
void progress_report(Pilot *pilot, const Telemetry *telemetry, double now);

/// Brings the task into line with a plan that has just been switched to. In flight, reports that a
/// new task is taken, and gives back at once the targets that the plan leaves out.
void progress_switch(Pilot *pilot, double now);

/// Forgets a target that the vehicle is not to visit after all.
void progress_withdraw(Pilot *pilot, int target);

/// Gives a target back to the coordinator, and takes over the reason.
void progress_give_back(Pilot *pilot, int target, double now, char *reason);
