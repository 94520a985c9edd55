// The commands of `skein`. This folder is the program's edge: it alone prints.
#pragma once

#include "coordinator/command/options.h"

typedef enum ExitStatus {
    EXIT_DONE = 0,
    EXIT_UNMET = 1, // a safety rule or a required task could not be met
    EXIT_BAD_INPUT = 2,
    EXIT_FAILED = 3,
} ExitStatus;

/// Prints an error on standard error, and returns the status.
ExitStatus command_fail(ExitStatus status, const Error *error);

/// `skein run`
ExitStatus command_run(const Options *options);

/// `skein plan`
ExitStatus command_plan(const Options *options);

/// `skein assign`
ExitStatus command_assign(const Options *options);

/// `skein check`
ExitStatus command_check(const Options *options);

/// `skein status`
ExitStatus command_status(const Options *options);

/// `skein order`
ExitStatus command_order(const Options *options);

/// `skein keygen`
ExitStatus command_keygen(const Options *options);

/// `skein fuse`
ExitStatus command_fuse(const Options *options);
