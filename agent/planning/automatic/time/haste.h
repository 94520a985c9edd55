// Haste: making a path quick enough for a deadline, or for a gate that closes.
#pragma once

#include "agent/planning/automatic/space/ways.h"

/// The earliest arrival along a path, whatever moves.
double haste_earliest(const Leg *leg, const Path *path);

/// The longest that a path can be and still be flown in time, with the wind behind.
double haste_longest(const Leg *leg);

/// Does what it can for a clear path that is too long for the leg's window: polishes it, rounds a
/// multirotor's corners and, with full effort, looks for shorter ways over its parts and its whole.
void haste_quicken(const Leg *leg, Effort effort, Path *path);

/// Does the same for the part of a path up to the first zone that it would find shut for good.
void haste_beat_gate(const Leg *leg, Path *path);
