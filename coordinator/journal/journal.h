// The journal: what the coordinator has decided and learnt, in SQLite, written before it acts on
// it.
#pragma once

#include "coordinator/scenario/scenario.h"

/// Looks at the journal that an earlier run may have left at `path`. Sets `launched` to the Unix
/// time of its launch if that mission is unfinished, and otherwise to 0. Fails if it is unfinished
/// and cannot be carried on with this scenario.
bool journal_peek(const char *path, const Scenario *scenario, double *launched, Error *error);
