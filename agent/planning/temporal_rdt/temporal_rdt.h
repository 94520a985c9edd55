#pragma once

#include "agent/planning/planner.h"

extern const Planner TEMPORAL_RDT_PLANNER;
