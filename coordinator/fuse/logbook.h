// A logbook: the bearings of a BEARINGS.csv file.
#pragma once

#include "core/base/error.h"
#include "perception/fusion/bearing.h"

#define LOGBOOK_MEBIBYTES 512 // about six million rows

typedef ARRAY(char *) NameArray;

typedef struct Logbook {
    BearingArray bearings; // in order of time
    NameArray sensors;     // sorted; a bearing's sensor is an index
    NameArray labels;      // sorted; a bearing's label is an index plus one
} Logbook;

/// Reads a file. Release the logbook whether or not it succeeds.
bool logbook_read(const char *path, Logbook *logbook, Error *error);

/// Releases what a logbook owns.
void logbook_free(Logbook *logbook);
