// The computer's clocks. No decision in a simulation may depend on them.
#pragma once

/// Seconds on a clock that never steps, and is the same for every process on the computer. It runs
/// on while the computer sleeps, as the vehicles do.
double clock_steady(void);

/// Seconds since 1970, as the computer has them.
double clock_unix(void);
