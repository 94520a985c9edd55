// Straying: a vehicle that has left its tube, or that its agent does not fly, claims the airspace
// where it is in fact going. It is then traffic for the others, until it has a plan again.
#pragma once

#include "proto/port.h"

typedef struct Pilot Pilot;

/// Zeroed, the vehicle is on its plan.
typedef struct Stray {
    bool adrift;         // no plan can be made from the one being flown
    bool joined;         // it has been seen aloft since this process started
    Authority authority; // as last reported
    double lost;         // s, when its agent last ceased to fly it
    bool disowned;       // since then, the plan being flown has ceased to be one that it can fly
    bool outside;        // it has left its tube, and not yet come well within it
    double inside;       // s, when it was last in the tube
    double next_claim;   // s, before which it makes no other emergency claim
    double wary;         // s, until which straying again shows that its margin is too small
    double widening;     // m that such straying has added to its margin
    double margin;       // m, of the envelope as it was derived; 0 before the first turn
} Stray;

/// Takes one turn, after guidance has had the telemetry. If no plan is being flown, it makes one as
/// soon as the telemetry allows, and the vehicle is `adrift` until then.
bool stray_step(Pilot *pilot, Port *port, const Telemetry *telemetry, Error *error);
