// Doors: poses in narrow places, which a tree keeps trying to reach.
#pragma once

#include "agent/planning/automatic/space/thicket.h"
#include "agent/planning/shape/bypass.h"

/// Zeroed, it is empty.
typedef struct Doors {
    ARRAY(Bypass) all;
    Table known; // a cell's key -> its door + 1
    Heap turns;  // doors, by the effort that they have had
} Doors;

/// Keeps a door, facing each way, for its cell of a thicket, unless that has a much narrower one.
void doors_add(Doors *doors, const Thicket *thicket, Bypass door);

/// Puts back a door that was taken from `turns`, charged with an effort; more, if it is a wide one.
void doors_charge(Doors *doors, const Leg *leg, HeapEntry turn, double effort);

/// Releases doors.
void doors_free(Doors *doors);
