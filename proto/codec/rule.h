// Rules: the values that a number in a message may have.
#pragma once

#include "proto/message.h"

typedef enum Rule {
    RULE_ANY,             // anything of its type
    RULE_FINITE,          // small enough to multiply without overflow
    RULE_OPTIONAL,        // finite, or NAN
    RULE_SIZE,            // finite and not negative
    RULE_POSITIVE,        // finite and above zero
    RULE_FRACTION,        // from 0 to 1
    RULE_BOUND,           // anything but NAN
    RULE_LIMIT,           // not negative, and may be infinite
    RULE_VEHICLE,         // an index
    RULE_VEHICLE_OR_NONE, // an index, or -1
    RULE_TARGET,          // an index
    RULE_TARGET_OR_NONE,  // an index, or -1
} Rule;

/// Fails, saying what was expected, if a number breaks the rule.
bool rule_check(Rule rule, double number, Census census, Error *error);
