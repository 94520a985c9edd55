// Sheets: tables with named columns, as people and their spreadsheets save them.
//
// Any encoding of `source_read`, any line ending, and commas, semicolons, tabs or bars between
// cells. Columns come in any order and case, under a title if there is one. Numbers may have
// decimal commas. Blank rows, comments and repeats of the header are skipped.
#pragma once

#include "coordinator/results/csv.h"

/// A column that the reader of a sheet knows.
typedef struct SheetColumn {
    const char *name;  // in lower case
    const char *units; // spellings of the unit that a heading may add, with spaces between; or NULL
    bool optional;
} SheetColumn;

typedef struct Sheet {
    const char *path;           // borrowed
    const SheetColumn *columns; // borrowed
    int column_count;
    IntArray places; // of each known column among the cells, or -1
    int width;       // cells in the header
    char mark;       // the decimal mark that numbers have had so far, or 0
    int mark_line;   // where it was first seen
    char *text;      // the whole file
    CsvReader reader;
} Sheet;

/// Opens a file of at most `mebibytes` and finds its header. Close the sheet whether or not this
/// succeeds. Every error of a sheet names the file, and the line and column if there is one.
bool sheet_open(Sheet *sheet, const char *path, int mebibytes, const SheetColumn *columns,
                int count, Error *error);

/// Moves to the next row, or sets `ended`.
bool sheet_next(Sheet *sheet, bool *ended, Error *error);

/// The row's cell in a known column, trimmed. Empty if the file has no such column.
const char *sheet_text(const Sheet *sheet, int column);

/// Reads a number from `low` to `high`. An empty cell of an optional column leaves it alone.
bool sheet_number(Sheet *sheet, int column, double low, double high, double *number, Error *error);

/// Says that a cell is not what was expected, and returns false.
bool sheet_refuse(const Sheet *sheet, int column, const char *expected, Error *error);

/// Releases a sheet.
void sheet_close(Sheet *sheet);
