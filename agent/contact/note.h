// The note that an agent leaves for its successor. It is written before the agent acts on anything
// in it, so the successor never flies a plan that has been let go, or uses a serial twice.
//
// What it knows of the sky is far the larger part, and is only brought up to date now and then.
#pragma once

#include "proto/port.h"

typedef struct Pilot Pilot;

/// Zeroed, nothing has been written.
typedef struct Notebook {
    Bytes sky;      // as last encoded
    int news;       // the picture's count of them, then
    double encoded; // s, when that was
    int briefed;    // how many targets the briefing had
    bool due;       // the agent's own part has changed
} Notebook;

/// Writes the note, if anything in it has changed.
bool note_write(Pilot *pilot, Port *port, Error *error);

/// Reads the note, as a message that the caller releases. False if there is none that can be used.
bool note_read(const Port *port, Message *message);
