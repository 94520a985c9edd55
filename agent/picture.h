// The picture: what the agent has heard of the sky round it.
#pragma once

#include "proto/message.h"

typedef struct Picture {
    ReservationArray reservations; // the other vehicles'
    int version;                   // of the ledger that they are a copy of
    HazardArray hazards;
    IntruderArray intruders;
    bool changed; // since the plan was last checked against it
} Picture;

/// Takes a bulletin about the ledger, a hazard or intruders, and may take over its parts. `vehicle`
/// is the agent's own index. Returns false for a message of any other kind.
bool picture_hear(Picture *picture, int vehicle, bool launched, Message *message);

/// Releases what a picture owns.
void picture_free(Picture *picture);
