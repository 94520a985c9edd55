// The connectivity path: a chain of clear lines, found by one goal-biased random tree.
#pragma once

#include "agent/planning/two_step/sight.h"

/// Replaces `chain` with one between the ends of `sight`. Fails after `work` rounds, each of which
/// extends the tree once towards a random point and once towards the goal.
bool connectivity_search(const Sight *sight, int work, Random *random, Chain *chain);
