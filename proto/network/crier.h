// A crier: how the gateway and the host tell a person what happens. Whatever a peer sends, it can
// neither flood the log nor put control characters in it.
#pragma once

#include "core/base/error.h"
#include "proto/network/throttle.h"

#include <stdio.h>

/// Set `file` and `name`, and zero the rest.
typedef struct Crier {
    FILE *file;       // or NULL for silence
    const char *name; // starts each line
    Error last;       // the latest line, which is not repeated
    Throttle throttle;
    int withheld; // lines since then that there was no room for
} Crier;

/// Writes a line, formatted as by printf, unless it is the same as the last.
void crier_say(Crier *crier, const char *format, ...) __attribute__((format(printf, 2, 3)));

/// Replaces each control character in a text with a question mark.
void crier_tame(char *text);
