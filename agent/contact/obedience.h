// Obedience: carrying out an operator's order to hold, to resume or to come back.
//
// An order changes the vehicle's end, and whether its task counts. Every later plan is made for
// those, so a vehicle under orders avoids what is in its way as any other does.
#pragma once

#include "proto/port.h"

typedef struct Pilot Pilot;

/// Zeroed, there has been no order.
typedef struct Obedience {
    Directive directive;
    End end;          // the vehicle's own, once there has been an order
    double endurance; // s, likewise
    bool due;         // the plan being flown was not made for the directive
    int serial;       // of the latest proposal that was, or 0
    bool stopgap;     // that one only goes to a hold, for want of a route
    double next_try;  // s
} Obedience;

/// Takes up the directive of an earlier process.
void obedience_restore(Pilot *pilot, Directive directive, bool due);

/// Takes a directive and acknowledges it, unless it is an old one.
bool obedience_hear(Pilot *pilot, Port *port, Directive directive, Error *error);

/// Takes note that the latest proposal is now the plan being flown.
void obedience_switch(Pilot *pilot, double now);

/// Proposes a plan for the directive, until one is flown.
bool obedience_step(Pilot *pilot, Port *port, Error *error);
