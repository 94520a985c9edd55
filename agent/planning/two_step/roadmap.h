// The modal roadmap: a tree of flight modes that is grown from one way point to the next.
#pragma once

#include "agent/planning/two_step/sight.h"

/// Replaces `path` with a clear sequence of modes from the first pose to the last, guided by those
/// between. The leg's turn radius must be positive.
bool roadmap_path(const Leg *leg, const PoseArray *poses, Path *path);
