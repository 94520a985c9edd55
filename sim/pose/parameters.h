// An autopilot's parameters, named as in ArduPilot 4.6 and PX4 1.15.
#pragma once

#include "core/base/error.h"
#include "sim/pose/plan.h"

/// How a value is stored. The numbers are MAVLink's.
typedef enum Storage {
    STORAGE_INT8 = 2,
    STORAGE_INT16 = 4,
    STORAGE_INT32 = 6,
    STORAGE_FLOAT = 9,
} Storage;

typedef struct Parameter {
    const char *name;
    Storage storage;
    double value; // in its own unit
} Parameter;

typedef ARRAY(Parameter) Parameters;

/// The defaults, then the airframe's limits and failsafes as a careful owner sets them, then the
/// plan's settings. Fails if one of those is unknown or does not fit its type.
bool parameters_make(Parameters *parameters, const PosePlan *plan, Error *error);

/// The parameter of this name, or NULL.
Parameter *parameters_find(const Parameters *parameters, const char *name);

/// The value of a parameter, or zero if this autopilot has none of the name.
double parameters_get(const Parameters *parameters, const char *name);
