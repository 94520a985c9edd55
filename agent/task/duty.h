// Duty on a tracking task: obeying its orders, and planning anew every few seconds.
//
// The vehicle's own task waits meanwhile. Recovery acts only if no plan for the duty is clear, and
// afterwards it finds the way back to that task.
#pragma once

#include "agent/planning/watch/focus.h"
#include "proto/port.h"

typedef struct Pilot Pilot;

/// Zeroed, the vehicle is on no tracking task.
typedef struct Duty {
    bool active;
    WatchOrder order; // the latest that it has obeyed
    Focus focus;
    double near;      // s, when the cue first came within its cameras' range; infinite until then
    double next_plan; // s
    Vehicle roamer;   // the vehicle without its end; it borrows everything
} Duty;

/// Takes an order, for any task, and may take over its parts.
void duty_obey(Pilot *pilot, WatchOrder *order, double now);

/// On a slow link, has the focus follow the vehicle's own estimate, which is newer than any order.
void duty_look(Pilot *pilot);

/// Proposes the next plan if it is due, and ends the duty if that is.
bool duty_step(Pilot *pilot, Port *port, Error *error);

/// Releases what a duty owns.
void duty_free(Duty *duty);
