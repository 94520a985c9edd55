// Comma-separated values, as in RFC 4180.
#pragma once

#include "core/base/error.h"
#include "core/base/memory.h"
#include "core/vision/track_point.h"

#include <stdio.h>

#define CSV_TRACKS_HEADER "t,track,x,y,z,vx,vy,vz,cxx,cxy,cxz,cyy,cyz,czz\n"

typedef struct CsvReader {
    FILE *file;       // borrowed
    char separator;   // between fields; 0 for a comma
    int line;         // on which the record starts, from 1
    int lines_read;   // whole lines so far
    ARRAY(char) text; // the record's fields, each ended by a zero
    IntArray starts;  // where each field starts in `text`; empty at the end of the file
} CsvReader;

/// Writes a number to at most six decimals, never as a negative zero, and the character after it.
void csv_put_number(FILE *file, double value, int decimals, char after);

/// Writes a row of tracks.csv. `name` is a field, already quoted if it has to be.
void csv_put_track(FILE *file, const char *name, const TrackPoint *point);

/// A text as a field, quoted unless it is a plain word. The caller frees it.
char *csv_quote(const char *text);

/// Reads the next record that is not blank, taking any line ending and skipping a byte-order mark.
/// A reader starts zeroed apart from its file and separator.
bool csv_read(CsvReader *reader, Error *error);

/// A field of the record that was read last.
const char *csv_field(const CsvReader *reader, int column);

/// Releases a reader, but leaves its file open.
void csv_reader_free(CsvReader *reader);
