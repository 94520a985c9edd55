// Programs that a trial runs side by side, each with a log. They die with the test.
#pragma once

#include "tests/support/trial.h"

/// A loopback port of a type of socket that the system has picked, and that is free again.
int launch_free_port(int type);

/// Starts a command of the shell's, whose text it takes over, with its output in a file. Its first
/// word is one of the built programs.
pid_t launch_program(Trial *trial, const char *log, char *command);

/// Waits until a log holds a text.
void launch_await(Trial *trial, const char *log, const char *text);
