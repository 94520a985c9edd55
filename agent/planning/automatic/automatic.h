// The `auto` planner. It finds a short clear path, and flies it on time and clear of everything
// that moves: by a few changes if that will do, or else by a search in space and time, along that
// path and then along others.
#pragma once

#include "agent/planning/planner.h"

extern const Planner AUTOMATIC_PLANNER;
