// The journal: what the coordinator has decided and learnt, in SQLite, written before it acts on
// it. It holds the state after the last turn, not a log of how that came about.
//
//     journal_create
//     journal_launch, or journal_restore     before the flight, or after a restart in it
//     journal_record                         at the end of every turn
//     journal_close
//
// Every error names the file.
#pragma once

#include "coordinator/process/venue.h"
#include "coordinator/scenario/scenario.h"

struct Tower;

typedef struct Journal Journal;

/// Looks at the journal that an earlier run may have left at `path`. Sets `launched` to the Unix
/// time of its launch if that mission is unfinished, and otherwise to 0. Fails if it is unfinished
/// and cannot be carried on with this scenario, or if that cannot be told.
bool journal_peek(const char *path, const Scenario *scenario, double *launched, Error *error);

/// Creates a journal that has no file yet, and never will if the venue names none. `whole` is the
/// scenario with the strips of its searches. It borrows all three.
Journal *journal_create(const Venue *venue, const Scenario *scenario, const Scenario *whole);

/// Replaces the file with one of a mission that is about to be launched.
bool journal_launch(Journal *journal, struct Tower *tower, Error *error);

/// Fills a tower that has just been opened, for a mission that has been neither assigned nor
/// planned. After a failure they can only be released.
bool journal_restore(Journal *journal, struct Tower *tower, Error *error);

/// Commits whatever has changed, in one transaction. With a real vehicle, it is then on the disk.
bool journal_record(Journal *journal, struct Tower *tower, Error *error);

/// Closes the file and releases the journal.
void journal_close(Journal *journal);
