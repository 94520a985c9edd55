// Earshot: the sightings that one perception process hears from the others, through the simulated
// radio if either vehicle has one.
#pragma once

#include "proto/link/radio.h"
#include "proto/shared/board.h"

/// What is heard of one other vehicle.
typedef struct Voice {
    uint64_t cursor; // in its ring of sightings
    Radio radio;
} Voice;

/// Zeroed, it may be released.
typedef struct Earshot {
    Board board;
    int vehicle;         // index of the listener
    ARRAY(Voice) voices; // one for each vehicle
    Random *random;
} Earshot;

/// Starts to listen, from the sightings that are not yet due.
Earshot earshot_make(Board board, int vehicle);

/// Releases what it owns.
void earshot_free(Earshot *earshot);

/// Takes the next record that has arrived from another vehicle, and is false if there is none.
bool earshot_hear(Earshot *earshot, int other, Bytes *record);
