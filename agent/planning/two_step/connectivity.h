// The connectivity path: a chain of clear lines, found by one goal-biased random tree.
#pragma once

#include "agent/planning/two_step/sight.h"

/// Replaces `chain` with one between the ends of `sight`. Each round extends the tree once towards
/// a random point and once towards the goal. It counts `rounds` down, and fails if they run out.
bool connectivity_search(const Sight *sight, int *rounds, Random *random, Chain *chain);
