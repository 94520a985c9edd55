// Reference scores: a CSV file with a scenario's file name and a score in each row.
#pragma once

#include "core/base/error.h"
#include "heat.h"

/// Gives each heat the score of the row that names it, with or without its extension. The first
/// row may be a header, and columns past the second count for nothing.
bool reference_read(const char *path, HeatArray *heats, Error *error);

/// Prints the scores that the heats reached, in the form that `reference_read` takes.
void reference_print(const HeatArray *heats);
