// The charter: the number by which a host knows its mission from any other. It is drawn at random,
// and from the launch on it is kept in a file beside the journal, for a coordinator that restarts.
#pragma once

#include "coordinator/process/venue.h"

typedef struct Charter {
    uint64_t number; // never 0
    char *path;      // or NULL if there is no journal
    bool kept;       // it is in the file
} Charter;

/// Reads the number of a mission that is in flight, or else draws one.
Charter charter_open(const Venue *venue);

/// Writes the number down, if that has not been tried yet.
bool charter_keep(Charter *charter, Error *error);

/// Releases the charter, and removes its file if the mission is `over`.
void charter_close(Charter *charter, bool over);
