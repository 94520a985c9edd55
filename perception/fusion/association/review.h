// The review of a census between scans: contacts are started, repaired, merged and dropped.
#pragma once

#include "perception/fusion/association/census.h"

/// Reviews a census at its own time.
void review_census(Census *census);
