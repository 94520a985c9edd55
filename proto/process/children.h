// Children: processes that never outlive their parent, and the signals that concern them.
#pragma once

#include "core/base/error.h"
#include "core/base/memory.h"

#include <signal.h>

/// What a forked child does. It returns the exit status.
typedef struct Job {
    int (*run)(void *context);
    void *context;
} Job;

typedef struct Child {
    pid_t id;                // 0 once it has been reaped
    char *name;              // for messages
    ARRAY(char *) arguments; // of its program, ending with NULL; none if it has a job
    int descriptor;          // that its program inherits
    Job job;
    double started; // s on the steady clock
} Child;

/// How a child ended.
typedef struct Demise {
    int child;       // its place among the children, in the order in which they were first started
    int signal;      // that killed it, or 0
    int status;      // that it exited with, if no signal killed it
    double lifetime; // s since it was last started
    Error reason;    // all that, for a person
} Demise;

typedef struct Children {
    ARRAY(Child) all;
    int running;                    // how many have not been reaped
    int interruption;               // the signal that asked the parent to stop, or 0
    sigset_t watched;               // blocked, and taken by `children_listen`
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

/// Starts a copy of this process, likewise, which does a job and exits. It must have one thread.
bool children_fork(Children *children, const char *name, Job job, Error *error);

/// Starts a child that has ended again, as it was first started.
bool children_restart(Children *children, int child, Error *error);

/// Sends a signal to a child, unless it has been reaped.
void children_signal(const Children *children, int child, int number);

/// Takes the signals that have come, waiting up to `milliseconds` for one, or for ever if that is
/// negative. Fails if the parent has been interrupted.
bool children_listen(Children *children, int milliseconds, Error *error);

/// Reaps one child that has ended, and is false if none has. It does not wait.
bool children_reap(Children *children, Demise *demise);

/// Fails if the parent has been interrupted, or a child has ended in any way. It does not wait.
bool children_check(Children *children, Error *error);

/// Waits for every child to exit. Fails if one's status is not zero, or on an interruption.
bool children_await(Children *children, Error *error);

/// Kills and reaps those that are left, and restores the signals. Returns the interruption, or 0.
int children_close(Children *children);
