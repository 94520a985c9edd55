// Ways: clear paths for a leg, ignoring time. The shortest is wanted first, and others after it.
#pragma once

#include "agent/planning/leg.h"

/// How hard to look for a way.
typedef enum Effort {
    EFFORT_GLANCE = 1, // a few hundredths of a second at most
    EFFORT_FAIR = 3,
    EFFORT_FULL = 10,
} Effort;

/// Replaces `path` with a short clear one: the direct way, or that of a search over tangents, or
/// that of random trees.
bool ways_shortest(const Leg *leg, Effort effort, Path *path);

/// The same, keeping out of a share of the obstacles that come and go: all of them for 1, or else a
/// random choice. Fails at once if none is chosen.
bool ways_round_zones(const Leg *leg, double share, Path *path);

/// Replaces `path` with a random clear one, pulled taut but no shorter than `lengths.low`, that is
/// likely to be no longer than `lengths.high`.
bool ways_random(const Leg *leg, Interval lengths, Effort effort, Path *path);

/// Looks for a shorter way over one roundabout part of a clear path, and puts it in if it finds
/// one.
void ways_mend(const Leg *leg, Path *path);

/// Fails, with the reason, if it is certain that zones bar every way until the leg must have ended.
bool ways_open_in_time(const Leg *leg, Setback *setback);

/// Fills in the setback for a leg that has no way, with what can be told of the cause. Returns
/// false.
bool ways_explain(const Leg *leg, Setback *setback);
