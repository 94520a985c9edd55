// The start-up that skein-agent, skein-perception and skein-sim share. It stands in for `main`, so
// it is the one part of this library that prints.
#pragma once

#include "proto/port.h"
#include "proto/process/children.h"

typedef struct Program {
    Role role;
    const char *summary; // a sentence for --help
    /// Does all the work, usually through `port_serve`, and releases what it made.
    bool (*run)(Port *port, Error *error);
} Program;

/// Reads the command line, opens the port and runs the program. Returns the exit status: 0, 2 for
/// bad usage or 3 for a failure, which it explains on standard error.
int program_main(const Program *program, int argc, char **argv);

/// Starts the program for a role from this one's folder, as a child with these options.
bool program_start(Children *children, const PortOptions *options, Error *error);
