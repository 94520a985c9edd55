// The `auto` planner. It finds a short clear path, by the direct way, a search over tangents or
// random trees in that order, and then flies it on time and clear of everything that moves.
#pragma once

#include "agent/planning/planner.h"

extern const Planner AUTOMATIC_PLANNER;

/// Replaces `path` with a short clear one for a leg, ignoring time.
bool automatic_path(const Leg *leg, Path *path);
