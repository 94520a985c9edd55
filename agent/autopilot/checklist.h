// The checklist: the autopilot's parameters that must be right before its agent may fly it.
#pragma once

#include "core/base/error.h"
#include "proto/mavlink/messages.h"

#define MOST_REQUIREMENTS 16

typedef struct Requirement {
    const char *name;   // of the parameter
    double low, high;   // what it may be; one of them may be infinite
    const char *reason; // completes "so that"
    double also;        // one more value that it may have, or 0
    const char *former; // its name in older firmware, where it is a hundred times as much; or NULL
} Requirement;

typedef struct Reading {
    bool known;   // the autopilot has given it
    bool former;  // under its former name
    double value; // in the units of its present name
} Reading;

/// It owns no memory. The requirements end at the first with no name.
typedef struct Checklist {
    Requirement requirements[MOST_REQUIREMENTS]; // what must hold
    Reading readings[MOST_REQUIREMENTS];         // for each of them
    bool bytewise;  // an integer's bytes are sent in place of a float's
    unsigned asked; // counts the questions
} Checklist;

/// The next parameter to ask for: an unknown one, or else each in turn, since they may change.
const char *checklist_next(Checklist *checklist);

/// Takes in a parameter, whether or not it was asked for.
void checklist_hear(Checklist *checklist, const MavParamValue *parameter);

/// Whether every parameter is known.
bool checklist_complete(const Checklist *checklist);

/// Whether every parameter is known and right. If not, it says which, and what it should be.
bool checklist_passed(const Checklist *checklist, Error *error);

/// The value of a parameter on the list, or NAN if it is not known.
double checklist_value(const Checklist *checklist, const char *name);
