// The temporal random dense tree (Kumar 2012): a tree of Dubins primitives that grows to take the
// time that is set, finished by an exact adjustment of length.
#pragma once

#include "agent/planning/planner.h"

extern const Planner TEMPORAL_RDT_PLANNER;
