// A diagnosis: why a target is on no tour, found by offering it alone to each vehicle.
#pragma once

#include "coordinator/assign/model/schedule.h"

typedef struct Diagnosis {
    char *reason;    // for a person; the caller releases it
    double earliest; // s, as in `Allotment`
} Diagnosis;

/// Explains why a schedule skips a target. `empty` is the schedule with no visits.
Diagnosis diagnosis_make(const Schedule *schedule, const Schedule *empty, int target);
