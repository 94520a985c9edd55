// Shortcuts: pulling a clear path taut.
#pragma once

#include "agent/planning/leg.h"

/// Shortens a clear path of a leg, keeping it clear, by trying `attempts` direct connections
/// between points of it.
void shortcut_path(const Leg *leg, Path *path, int attempts);

/// The same, but it leaves the path at least `shortest` metres long.
void shortcut_down_to(const Leg *leg, Path *path, double shortest, int attempts);

/// Shortens a path that shortcuts have done with, by trying `attempts` times to move one of its
/// bends a little, or to make one corner do for two.
void shortcut_polish(const Leg *leg, Path *path, int attempts);

/// Replaces `rounded` with a path of straights whose corners are rounded as widely as is clear, so
/// that a multirotor need not stop at them.
void shortcut_round(const Leg *leg, const Path *path, Path *rounded);
