// Roots of functions of one variable.
#pragma once

#include <stdbool.h>

/// A function of `x`, with whatever else it needs.
typedef double RootFunction(double x, void *context);

/// Finds an `x` from `low` to `high` at which the function is within `tolerance` of zero, by
/// Brent's method. Fails if the ends have the same sign, or the function jumps over zero or is not
/// finite. On success the last call of the function was at the root.
bool root_find(RootFunction *function, void *context, double low, double high, double tolerance,
               double *root);
