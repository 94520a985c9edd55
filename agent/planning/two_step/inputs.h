// Modal inputs: the random choice of a mode, and of how far and how hard to fly it.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `edge` with one mode that may follow the segment `before`, which ends at `from`, after
/// a roll if it needs one. Its inputs mostly aim at `goal`. Fails if the mode would do nothing.
bool inputs_choose(const Leg *leg, const Segment *before, Pose from, Vec3 goal, Path *edge);
