// The outcomes of flown encounters, read from their results.
#pragma once

#include "core/base/memory.h"

/// What can go wrong in a flight. Those before FAULT_LATE are unsafe.
typedef enum Fault {
    FAULT_CLEARANCE,
    FAULT_SEPARATION,
    FAULT_UNSAFE, // it broke any other safety rule
    FAULT_LATE,   // or missed any other requirement
    FAULT_STUCK,
    FAULT_FAILED, // it could not be flown
    FAULT_COUNT,
} Fault;

typedef struct Outcomes {
    int count;
    ARRAY(char *) culprits[FAULT_COUNT]; // the names of the encounters with each fault
    double clearance;                    // m, the least of all
    int replans, evasions;               // switches of plan, and emergencies
} Outcomes;

/// No outcomes yet.
Outcomes outcomes_make(void);

/// Counts an encounter from its folder of results, which is NULL if it could not be flown.
void outcomes_add(Outcomes *outcomes, const char *name, const char *folder);

/// Prints the counts and who is at fault. Returns the exit status that they call for.
int outcomes_print(const Outcomes *outcomes);

/// Releases the outcomes.
void outcomes_free(Outcomes *outcomes);
