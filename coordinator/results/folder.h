// Replacing a set of files in a folder, all of them or none.
//
// The new files are written as drafts that have no name, so that a process that dies leaves
// nothing behind. A child process then gives them their names. It blocks every signal and has a
// session of its own, so neither Ctrl-C nor the death of its parent can stop it half-way.
#pragma once

#include "core/base/error.h"

#include <stdio.h>

/// One file of the set. The last entry is the set's seal: it goes first and comes back last, so a
/// folder that has it has a whole set, and one that lacks it has no old file to remove.
typedef struct FolderEntry {
    const char *name; // within the folder
    FILE *draft;      // from `folder_draft`; NULL if the new set has no such file
} FolderEntry;

/// Whether the entries could be written to the folder at `path`, which need not exist.
bool folder_check(const char *path, const FolderEntry *entries, int count, Error *error);

/// Opens a nameless file for the folder at `path`. Returns NULL and sets `errno` if it cannot.
FILE *folder_draft(const char *path);

/// Puts the drafts in the folder, creating it if need be, and removes the old set's other files.
/// On failure nothing has changed. The caller closes the drafts.
bool folder_commit(const char *path, const FolderEntry *entries, int count, Error *error);
