// What a process and the coordinator tell each other when either has restarted in flight, and what
// an agent leaves for its successor.
#pragma once

#include "core/fleet/reservation.h"
#include "core/fleet/task.h"
#include "core/fleet/watch.h"
#include "core/vision/hazard.h"
#include "core/vision/intruder.h"
#include "proto/order.h"
#include "proto/report.h"

/// The plan that a vehicle flies.
typedef struct Flown {
    int serial;    // of its proposal
    double margin; // m, the tube's radius
    Plan plan;
} Flown;

/// One, or none.
typedef ARRAY(Flown) FlownArray;

/// Agent or perception to coordinator: how things stand with it. Perception sets only `restarted`.
/// An agent will never fly anything that it has proposed since the plan that it names.
typedef struct Greeting {
    bool restarted;      // this is the first greeting of a process that replaces another
    FlownArray flown;    // none if it does not know what the vehicle flies
    int proposed;        // the highest serial that it has used
    int targets;         // how many it knows
    ReportArray reports; // the numbered ones that the coordinator may not have had, in order
} Greeting;

/// Coordinator to agent or perception: all that it may have missed. It closes any open offer.
/// Perception gets only the reservations and the orders.
typedef struct Recap {
    int version;                   // of the ledger
    ReservationArray reservations; // the other vehicles'
    HazardArray hazards;
    IntruderArray intruders;
    ARRAY(WatchOrder) orders; // the latest of each tracking task
    int first_target;         // the index of the first of `targets`
    TargetArray targets;      // those that the agent did not know
    Task task;                // as the coordinator holds it
    int reports;              // the number of the last report that the task allows for
    int proposed;             // the highest serial that the vehicle has used
    FlownArray flown;         // for an agent that does not know what the vehicle flies
    bool lost;                // the vehicle has dropped out
    Directive directive;      // the order that stands for it
} Recap;

/// An agent to its successor. It never leaves the vehicle.
typedef struct Note {
    Recap state;         // as the agent has it
    ReportArray unheard; // as in a greeting
    bool diverted;       // its plan only goes to a hold
    bool arrived;        // it has reported its arrival
    bool stuck;          // it has reported that it finds no way on
    bool obeying;        // its plan was not made for the directive
} Note;
