// The journal's file: opening it, and telling what is wrong with it.
#pragma once

#include "core/base/error.h"

#include <sqlite3.h>

#define JOURNAL_APPLICATION 0x536B6E4A // "SknJ", which marks the file as a journal
#define JOURNAL_VERSION 1              // of the tables and of what their columns mean

/// An open file, which no other coordinator can open meanwhile. People can still read it.
typedef struct Database {
    sqlite3 *handle; // NULL if it is closed
    int lock;        // the descriptor that holds the lock
} Database;

/// Replaces any file at `path` with an empty one. A commit to a `durable` one outlasts a loss of
/// power; to any other, only the death of the process.
bool database_create(const char *path, bool durable, Database *database, Error *error);

/// Opens a file that is there. Fails if it is not a journal, is of a later version or is damaged.
/// One that has never had a commit is `blank`.
bool database_open(const char *path, bool durable, Database *database, bool *blank, Error *error);

/// Runs statements that return nothing.
bool database_run(Database database, const char *sql, Error *error);

/// Fails with the reason for which the last call to SQLite did.
bool database_fail(Database database, Error *error);

/// Closes it, if it is open. What has not been committed is lost.
void database_close(Database *database);
