// A line of progress on the terminal.
#pragma once

#include "coordinator/mission/mission.h"

typedef struct Meter {
    double drawn; // s on `clock_steady`, when the line was last drawn; 0 if it is not showing
} Meter;

/// A listener that prints remarks on standard error, and draws progress there if that is a
/// terminal. If it is `quiet`, it does neither.
Listener meter_listener(Meter *meter, bool quiet);

/// Wipes the line.
void meter_clear(Meter *meter);
