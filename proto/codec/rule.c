#include "proto/codec/rule.h"

#include <float.h>

#define LARGEST 1e100 // a product of three such numbers is still finite

static Interval range_of(Rule rule, Census census)
{
    switch (rule) {
    case RULE_FINITE:
    case RULE_OPTIONAL:
        return (Interval){-LARGEST, LARGEST};
    case RULE_SIZE:
        return (Interval){0, LARGEST};
    case RULE_POSITIVE:
        return (Interval){DBL_MIN, LARGEST};
    case RULE_FRACTION:
        return (Interval){0, 1};
    case RULE_LIMIT:
        return (Interval){0, INFINITY};
    case RULE_VEHICLE:
    case RULE_VEHICLE_OR_NONE:
        return (Interval){rule == RULE_VEHICLE ? 0 : -1, census.vehicles - 1};
    case RULE_TARGET:
    case RULE_TARGET_OR_NONE:
        return (Interval){rule == RULE_TARGET ? 0 : -1, census.targets - 1};
    case RULE_ANY:
    case RULE_BOUND:
        break;
    }
    return (Interval){-INFINITY, INFINITY};
}

bool rule_check(Rule rule, double number, Census census, Error *error)
{
    Interval range = range_of(rule, census);
    if (number >= range.low && number <= range.high)
        return true;
    if (isnan(number) && (rule == RULE_ANY || rule == RULE_OPTIONAL))
        return true;
    if (rule == RULE_POSITIVE)
        return FAIL(error, "expected a positive number, not %g", number);
    return FAIL(error, "expected a number from %g to %g, not %g", range.low, range.high, number);
}
