#include "agent/autopilot/checklist.h"

#include "proto/mavlink/constants.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define FORMER_SCALE 100.0 // centimetres in a metre, or centidegrees in a degree
#define ROUNDING 1e-3      // by which a value may miss its bound, being a float typed by a person

static int count_of(const Checklist *checklist)
{
    int count = 0;
    while (count < MOST_REQUIREMENTS && checklist->requirements[count].name)
        count++;
    return count;
}

bool checklist_complete(const Checklist *checklist)
{
    for (int i = 0; i < count_of(checklist); i++)
        if (!checklist->readings[i].known)
            return false;
    return true;
}

const char *checklist_next(Checklist *checklist)
{
    bool complete = checklist_complete(checklist);
    for (unsigned count = (unsigned)count_of(checklist);;) {
        unsigned turn = checklist->asked++;
        const Requirement *requirement = &checklist->requirements[turn % count];
        const Reading *reading = &checklist->readings[turn % count];
        if (complete)
            return reading->former ? requirement->former : requirement->name;

        // Every other round tries the former names.
        if (!reading->known)
            return requirement->former && turn / count % 2 ? requirement->former
                                                           : requirement->name;
    }
}

static bool is_named(const MavParamValue *parameter, const char *name)
{
    return name && strncmp(parameter->param_id, name, sizeof parameter->param_id) == 0;
}

void checklist_hear(Checklist *checklist, const MavParamValue *parameter)
{
    int32_t whole;
    memcpy(&whole, &parameter->param_value, sizeof whole);
    bool packed = checklist->bytewise && parameter->param_type == MAV_PARAM_TYPE_INT32;
    double value = packed ? (double)whole : (double)parameter->param_value;
    for (int i = 0; i < count_of(checklist); i++) {
        if (is_named(parameter, checklist->requirements[i].name))
            checklist->readings[i] = (Reading){true, false, value};
        if (is_named(parameter, checklist->requirements[i].former))
            checklist->readings[i] = (Reading){true, true, value / FORMER_SCALE};
    }
}

static bool is_met(const Requirement *requirement, double value)
{
    return isfinite(value) &&
           ((value >= requirement->low - ROUNDING && value <= requirement->high + ROUNDING) ||
            (requirement->also != 0 && value == requirement->also));
}

/// Says what is wrong in the name and the units that this autopilot has.
static bool complain(const Requirement *requirement, Reading reading, Error *error)
{
    double scale = reading.former ? FORMER_SCALE : 1;
    double low = scale * requirement->low, high = scale * requirement->high;
    char wanted[64];
    if (low == high && requirement->also != 0)
        snprintf(wanted, sizeof wanted, "%g or %g", low, requirement->also);
    else if (low == high)
        snprintf(wanted, sizeof wanted, "%g", low);
    else if (isinf(high))
        snprintf(wanted, sizeof wanted, "at least %g", low);
    else
        snprintf(wanted, sizeof wanted, "from %g to %g", low, high);
    return FAIL(error, "%s is %g and should be %s, so that %s",
                reading.former ? requirement->former : requirement->name, scale * reading.value,
                wanted, requirement->reason);
}

bool checklist_passed(const Checklist *checklist, Error *error)
{
    for (int i = 0; i < count_of(checklist); i++) {
        Reading reading = checklist->readings[i];
        if (reading.known && !is_met(&checklist->requirements[i], reading.value))
            return complain(&checklist->requirements[i], reading, error);
    }
    for (int i = 0; i < count_of(checklist); i++)
        if (!checklist->readings[i].known)
            return FAIL(error, "the autopilot has not given its parameter %s",
                        checklist->requirements[i].name);
    return true;
}

double checklist_value(const Checklist *checklist, const char *name)
{
    for (int i = 0; i < count_of(checklist); i++)
        if (checklist->readings[i].known && strcmp(checklist->requirements[i].name, name) == 0)
            return checklist->readings[i].value;
    return NAN;
}
