// The bearings of one object that are kept for triangulation: the newest, and a few from longer
// ago.
#pragma once

#include "perception/fusion/association/temper.h"
#include "perception/fusion/filter/triangulation.h"

#define HISTORY_RAYS 20

/// Zeroed, it is empty.
typedef struct RayRing {
    int count, newest;
    Bearing rays[HISTORY_RAYS];
} RayRing;

/// Zeroed, it is empty.
typedef struct History {
    int label;       // or 0
    double interval; // s between the instants at which it is seen, lately; 0 before the second
    RayRing recent;
    RayRing sparse; // one every half second
} History;

/// Adds a bearing that is no older than the others.
void history_add(History *history, const Bearing *bearing);

/// The last bearing added.
const Bearing *history_newest(const History *history);

/// An empty sheaf for an object that may be agile.
Sheaf history_sheaf(const Setting *setting, double time);

/// Adds up to `most` of the newest bearings to a sheaf, as far as it has room.
void history_gather(const History *history, int most, Sheaf *sheaf);

/// Locates the object from its own bearings alone. A lone sensor that flies straight cannot tell a
/// still object from one that moves along with it: the answer is then `supposed` to be still.
bool history_locate(const History *history, const Setting *setting, double time,
                    Triangulation *result, bool *supposed);
