// The bearings of one object that are kept for triangulation: the newest, and a few from longer
// ago.
#pragma once

#include "perception/fusion/association/temper.h"
#include "perception/fusion/filter/triangulation.h"

#define HISTORY_RAYS 20

/// What a range rests on.
typedef enum Ranging {
    RANGING_CROSSED,  // the rays of two sensors, or a ray and the surface
    RANGING_STRAIGHT, // a lone sensor turned, and the object is taken to have gone straight
    RANGING_STILL,    // a lone sensor went straight, and the object is taken to be still
} Ranging;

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

/// Locates the object from its own bearings alone, and says how.
bool history_locate(const History *history, const Setting *setting, double time,
                    Triangulation *result, Ranging *ranging);
