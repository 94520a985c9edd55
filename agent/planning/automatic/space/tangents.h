// A search over the corners of obstacles, for a short clear path.
//
// It is A* on a graph that is discovered as it goes. From each pose it tries for the goal, and when
// an edge is blocked it aims instead round, over and under whatever blocked it. So only obstacles
// near the answer are ever looked at, and nothing is built beforehand. Every edge is a flyable
// path, and is tested only when its turn comes.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `path` with a clear one for a leg, ignoring time. Fails after testing `work` edges.
bool tangents_search(const Leg *leg, int work, Path *path);
