// Keeping count of a task in flight, and reporting on it to the coordinator.
#pragma once

#include "agent/pilot.h"

/// Reports what has happened since the last turn: visits, the arrival, the finish, and straying.
bool progress_report(Pilot *pilot, Port *port, bool aloft, Error *error);

/// Reports that the rest of the task will not be done, and why.
bool progress_give_up(Pilot *pilot, Port *port, Error *error);

/// How many of the targets that may still be visited a plan leaves out.
int progress_count_skipped(const Progress *progress, const Plan *plan);

/// Forgets the targets that a plan leaves out.
void progress_drop_skipped(Progress *progress, const Plan *plan);
