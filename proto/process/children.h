// Children: processes that never outlive their parent, and the signals that concern them.
#pragma once

#include "core/base/error.h"
#include "core/base/memory.h"

#include <signal.h>

typedef struct Child {
    pid_t id;   // 0 once it has been reaped
    char *name; // for messages
} Child;

typedef struct Children {
    ARRAY(Child) all;
    int running;                    // how many have not been reaped
    int interruption;               // the signal that asked the parent to stop, or 0
    sigset_t watched;               // blocked, and taken by `children_check`
    sigset_t former_mask;           // to restore
    struct sigaction former_action; // for SIGCHLD, to restore
} Children;

/// Starts with no children. Blocks SIGINT, SIGTERM, SIGHUP (unless it is ignored) and SIGCHLD.
void children_open(Children *children);

/// Starts the program `arguments[0]` in a process group of its own, so that Ctrl-C does not reach
/// it. It inherits `descriptor`, and is killed when the calling thread ends, however that happens.
/// The arguments end with NULL.
bool children_start(Children *children, const char *name, const char *const *arguments,
                    int descriptor, Error *error);

/// Fails if the parent has been interrupted, or a child has ended in any way. It does not wait.
bool children_check(Children *children, Error *error);

/// Waits for every child to exit. Fails if one's status is not zero, or on an interruption.
bool children_await(Children *children, Error *error);

/// Kills and reaps those that are left, and restores the signals. Returns the interruption, or 0.
int children_close(Children *children);
