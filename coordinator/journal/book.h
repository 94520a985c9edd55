// The book: arrays of structs, kept in step with the tables of a database.
//
// One walk over the arrays serves both ways. While the book is `reading` it fills them. Otherwise
// it writes the rows that have changed, which it tells by their digests. A table may hold several
// lists, such as one for each vehicle: a row's id is its list times a billion, plus its place.
//
// After a failure every call does nothing, and `book_end` reports it.
#pragma once

#include "coordinator/journal/cell.h"
#include "coordinator/journal/database.h"

/// How a table keeps a struct.
typedef struct Folio {
    const char *name;
    size_t size; // bytes, of the struct
    const Column *columns;
    int count;
} Folio;

typedef struct Book Book;

/// Takes over a database that has, or is to have, a table for each folio. The scenario has every
/// target, known to the fleet or not.
Book *book_open(Database database, const Folio *folios, int count, const Scenario *scenario);

/// Learns the names of the targets that have been added to the scenario, if any have.
void book_revise(Book *book, const Scenario *scenario);

/// Closes the database and releases the book.
void book_close(Book *book);

/// Creates the tables of an empty database. They are committed with the first rows.
void book_rule(Book *book);

/// Starts a walk.
void book_begin(Book *book, bool reading);

/// Whether this walk fills the arrays.
bool book_is_reading(const Book *book);

/// Walks `count` structs, which is how many the list always has.
void book_fixed(Book *book, int folio, int list, void *items, int count);

/// Walks an ARRAY, which must be empty if it is to be filled.
void book_list(Book *book, int folio, int list, void *array);

/// The same for an ARRAY that is only ever added to, so that its older items need no look.
void book_log(Book *book, int folio, void *array);

/// Adds one struct to a log that is kept in no array.
void book_append(Book *book, int folio, const void *item);

/// Whether this walk has written anything so far.
bool book_is_changed(const Book *book);

/// How many rows this walk has met so far, with all those of the logs.
int book_rows(const Book *book);

/// Ends a walk, and commits what it wrote. After a failure in reading, the arrays hold what may be
/// released but not used.
bool book_end(Book *book, Error *error);
