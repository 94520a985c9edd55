// Summaries of measurements.
#pragma once

#include "core/base/memory.h"

/// The value below which a fraction of the values lie, or NAN if there are none. It sorts them.
double tally_quantile(DoubleArray *values, double fraction);

/// The sum of the values.
double tally_sum(const DoubleArray *values);
