// Gaps: the ground that the pattern misses beside obstacles, in their shadows and at the boundary.
#pragma once

#include "coordinator/search/lane.h"

/// Adds strips, each time the one that shows the most for its cost, until no more than `allowed`
/// places are wanted or no strip is worth flying.
void gaps_fill(Cutting *cutting, double allowed);
