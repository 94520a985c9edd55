// The command line of skein-agent on a real vehicle. It stands in for `main`, so it prints.
#pragma once

#include <stdbool.h>

/// Whether the arguments ask for a host. The agent that a host or `skein` starts has --memory.
bool host_is_asked_for(int argc, char **argv);

/// Reads the command line and runs the host. Returns the exit status: 0, 2 for bad usage or a
/// refusal, or 3 for a failure.
int host_main(int argc, char **argv);
