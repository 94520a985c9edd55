#pragma once

#include "agent/planning/planner.h"

extern const Planner PH_PLANNER;
