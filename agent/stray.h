// Straying: a vehicle that has left its tube, or that its agent does not fly, claims the airspace
// where it is in fact going. It is then traffic for the others, until it has a plan again.
#pragma once

#include "proto/port.h"

typedef struct Pilot Pilot;

/// Zeroed, the vehicle is on its plan.
typedef struct Stray {
    bool adrift; // no plan can be made from the one being flown
} Stray;

/// Takes one turn, after guidance has had the telemetry.
bool stray_step(Pilot *pilot, Port *port, const Telemetry *telemetry, Error *error);
