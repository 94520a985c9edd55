// The picture: what the agent has heard of the sky round it.
#pragma once

#include "proto/message.h"

/// One change to the ledger.
typedef struct Change {
    int version;   // of the ledger after it
    bool released; // it is not an entry, and gives only a vehicle and a serial
    Reservation reservation;
} Change;

typedef struct Picture {
    ReservationArray reservations; // the other vehicles'
    int version;                   // of the ledger that they are a copy of
    ARRAY(Change) early;           // heard after a gap, which a recap will fill
    HazardArray hazards;
    IntruderArray intruders;
    int news;     // counts what it has heard
    bool changed; // since the plan was last checked against it
} Picture;

/// Takes a bulletin about the ledger, a hazard or intruders, and may take over its parts. `vehicle`
/// is the agent's own index. Returns false for a message of any other kind.
bool picture_hear(Picture *picture, int vehicle, bool launched, Message *message);

/// Takes over a recap's copy of the ledger, unless the picture's own is as new.
void picture_recap(Picture *picture, int vehicle, Recap *recap);

/// Releases what a picture owns.
void picture_free(Picture *picture);
