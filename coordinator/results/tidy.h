// JSON values that every parser takes and a person can read.
#pragma once

#include "coordinator/scenario/scenario.h"

#include <jansson.h>

/// The flag for Jansson's writers that prints a rounded number with no stray digits.
#define TIDY_PRECISION JSON_REAL_PRECISION(15)

/// A number rounded to so many decimals; null if it is not finite.
json_t *tidy_rounded(double value, int decimals);

/// A number rounded to six decimals; null if it is not finite.
json_t *tidy_number(double value);

/// A string; null for NULL. If the text is not UTF-8, its bytes beyond ASCII become '?'.
json_t *tidy_text(const char *text);

/// A seed: an integer, or its digits as a string if it is too large for one.
json_t *tidy_seed(uint64_t seed);

/// The id of a vehicle; null for an index of -1.
json_t *tidy_vehicle(const Scenario *scenario, int vehicle);

/// The id of a target; null for an index of -1.
json_t *tidy_target(const Scenario *scenario, int target);
