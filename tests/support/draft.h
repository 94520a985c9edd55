// A temporary folder for the input files that a test writes.
#pragma once

#include "core/base/memory.h"

#include <check.h>
#include <string.h>

/// Zeroed, it has no folder yet.
typedef struct Draft {
    char *folder;
    ARRAY(char *) paths; // of the files written
} Draft;

/// Writes `size` bytes to a file in the folder, and returns its path, which the draft owns.
const char *draft_write_bytes(Draft *draft, const char *name, const void *bytes, size_t size);

/// Writes text to a file in the folder, and returns its path, which the draft owns.
const char *draft_write(Draft *draft, const char *name, const char *text);

/// Removes the files and the folder.
void draft_remove(Draft *draft);

/// Asserts that a text holds another.
#define assert_says(text, part)                                                                    \
    ck_assert_msg(strstr(text, part) != NULL, "\"%s\" does not say \"%s\"", text, part)
