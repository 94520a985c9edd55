// Two random trees, grown from the start and from the goal until they meet (RRT-Connect, Kuffner
// and LaValle 2000). They find the ways that need more than a turn at each corner.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `path` with a clear one for a leg, ignoring time. Fails after `work` samples.
bool trees_search(const Leg *leg, int work, Path *path);
