// Shortcuts: pulling a clear path taut.
#pragma once

#include "agent/planning/leg.h"

/// Shortens a clear path of a leg, keeping it clear, by trying `attempts` direct connections
/// between points of it.
void shortcut_path(const Leg *leg, Path *path, int attempts);
