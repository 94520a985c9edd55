// A scratch folder: private, temporary, and removed however this process ends.
//
// A janitor does the removing: a process in a session of its own, which waits on a pipe until this
// one and all its forks have gone.
#pragma once

#include "core/base/error.h"

#include <sys/types.h>

/// Zeroed, there is none.
typedef struct Scratch {
    char *path;
    pid_t janitor;
    int leash; // the end of the pipe that keeps the janitor waiting
} Scratch;

/// Makes the folder under $TMPDIR, or /tmp. This process must have one thread.
bool scratch_open(Scratch *scratch, Error *error);

/// Has the folder removed with its files, and waits for that. Every fork must have ended.
void scratch_close(Scratch *scratch);
