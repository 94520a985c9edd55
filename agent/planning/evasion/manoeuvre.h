// Hard manoeuvres: the fan of ways out that a vehicle has, with no thought for what is in the way.
#pragma once

#include "agent/planning/leg.h"

/// A turn and a change of height, both as hard as the envelope allows, and then a straight run.
typedef struct Escape {
    double turn;     // rad, positive to the left
    double rise;     // m, positive up
    double airspeed; // m/s
    double run;      // s, at cruise
    bool stops;      // a multirotor stops first, and then turns on the spot
} Escape;

typedef ARRAY(Escape) EscapeArray;

/// Appends the fan for a leg's departure, the gentlest first. Changes of speed are among them only
/// if `racing`, as they are of use only against what moves.
void manoeuvre_fan(const Leg *leg, bool racing, EscapeArray *fan);

/// Replaces `trajectory` with the flight of an escape from a leg's departure. It ends level, and a
/// multirotor's at rest.
void manoeuvre_fly(const Leg *leg, Escape escape, Trajectory *trajectory);
