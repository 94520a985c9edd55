// Ways between two poses: families of paths that grow smoothly longer.
//
// Between close poses the lengths that can be flown fall into two ranges with a gap between them.
// The shortest path can be bowed to either side only until it is three touching arcs. A path that
// somewhere heads in opposite directions can be drawn out without end, like a trombone's slide. The
// ways are the two bows, the six Dubins words, and the shortest path after a circle to either side.
#pragma once

#include "core/curve/airplane.h"
#include "core/curve/dubins.h"

#define WAY_KINDS (DUBINS_WORD_COUNT + 4)

/// An opening turn, and then a Dubins path.
typedef struct Way {
    Pose from, to;
    Agility agility;
    double radius;   // m, of its turns seen from above
    int side;        // of the opening turn: 1 for the left, -1 for the right
    Interval bow;    // m of opening turn, at first and at most
    DubinsWord word; // of the rest, or DUBINS_WORD_COUNT for the shortest
    double most;     // m, the greatest amount by which it can be drawn out; may be infinite
} Way;

/// Whether a flight between two poses needs no climb and no pull.
bool way_is_level(Pose from, Pose to);

/// The way of a kind from 0 to WAY_KINDS - 1. Returns false if there is none of that kind. The
/// radius must be positive.
bool way_make(Pose from, Pose to, Agility agility, int kind, Way *way);

/// Replaces `path` with the way drawn out by an amount from zero to its `most`. Returns false if
/// that is too short for the change of height.
bool way_path(const Way *way, double amount, Path *path);

/// Appends a Dubins path, flown level from a pose.
void way_append_dubins(Pose from, const Dubins *dubins, Path *path);
