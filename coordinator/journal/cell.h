// Cells: how one member of a struct is kept in one column of the journal.
#pragma once

#include "coordinator/scenario/scenario.h"
#include "core/base/table.h"
#include "proto/parcel.h"

#include <sqlite3.h>

typedef enum CellKind {
    CELL_INT,
    CELL_WIDE,   // 64 bits
    CELL_FLAG,   // a bool
    CELL_REAL,   // a double; NAN is kept as NULL
    CELL_TEXT,   // a string that the struct owns
    CELL_NOTE,   // the same, or NULL
    CELL_WORD,   // a fixed word. It is read into the memory of the text in the column before
    CELL_NAME,   // an index or an enumerator, kept as its name
    CELL_MAYBE,  // the same, or -1, which is kept as NULL
    CELL_PARCEL, // a struct, kept in protobuf
} CellKind;

/// The things that have names.
typedef enum Naming {
    NAMING_VEHICLE,
    NAMING_TARGET,
    NAMING_WATCH,
    NAMING_FATE,
    NAMING_TRACK,
    NAMING_ORDER,
    NAMING_COUNT,
} Naming;

typedef struct Column {
    const char *name;
    CellKind kind;
    int offset; // bytes into the struct; or one of the two below, for a label
    int detail; // the Naming of a name, or the ParcelKind of a parcel
} Column;

#define AT_LIST (-1)  // the column says which list the row is in
#define AT_PLACE (-2) // the column says what the row's place in its list stands for

/// The names of one kind of thing. No two are the same.
typedef struct Names {
    ARRAY(char *) texts; // by index
    Table indices;       // from the digest of each, to its index plus one
} Names;

/// What cells are written and read with.
typedef struct Glossary {
    Names names[NAMING_COUNT];
    Bytes bytes; // room to encode in
} Glossary;

/// The glossary of a scenario that has every target that it will ever have.
Glossary glossary_create(const Scenario *scenario);

/// Releases what a glossary owns.
void glossary_free(Glossary *glossary);

/// The column's type in SQL.
const char *cell_type(const Column *column);

/// Folds a value into a digest. Of parcels only a plan counts, so any other needs a column beside
/// it that changes whenever it does.
uint64_t cell_digest(const Column *column, const void *value, uint64_t digest);

/// Binds a value to a parameter. Text is borrowed until the statement has run.
void cell_bind(const Column *column, const void *value, Glossary *glossary, sqlite3_stmt *statement,
               int parameter);

/// Reads a column of a query's row into a struct, in place of a value that owns nothing. A label
/// is read into an int at `item`.
bool cell_read(const Column *column, sqlite3_stmt *query, int index, Glossary *glossary, void *item,
               Error *error);
