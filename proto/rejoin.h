// What a process and the coordinator tell each other when either has restarted in flight.
#pragma once

#include "core/fleet/reservation.h"

/// Agent or perception to coordinator: how things stand with it.
typedef struct Greeting {
    int serial; // of the plan being flown, or 0
} Greeting;

/// Coordinator to agent or perception: all that it may have missed.
typedef struct Recap {
    int version; // of the ledger
} Recap;
