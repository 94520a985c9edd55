// An intruder: an aircraft that nobody has told the fleet of, as the cameras have it.
#pragma once

#include "core/world/world.h"

typedef struct Intruder {
    int id;      // from 1
    double time; // s, of the estimate
} Intruder;

typedef ARRAY(Intruder) IntruderArray;

/// Takes news into a list of intruders. Returns whether the list changed.
bool intruder_note(IntruderArray *intruders, const Intruder *news);

/// Appends the traffic to keep clear of from `now` on, with its extents set: moving spheres that
/// hold every place where the intruder may be, with `separation` metres round it. `share`, from 0
/// to 1, is how much of the estimate's doubt they allow for. The caller releases them.
void intruder_traffic(const Intruder *intruder, double now, double separation, double share,
                      TrafficArray *traffic);
