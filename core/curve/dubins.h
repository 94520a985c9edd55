// Shortest planar paths of bounded curvature (Dubins 1957). Heights and pitches are ignored.
#pragma once

#include "core/curve/segment.h"

#include <stdbool.h>

/// The six families of shortest path: left turn, right turn or straight, in order.
typedef enum DubinsWord {
    DUBINS_LSL,
    DUBINS_RSR,
    DUBINS_LSR,
    DUBINS_RSL,
    DUBINS_LRL,
    DUBINS_RLR,
    DUBINS_WORD_COUNT,
} DubinsWord;

/// Three pieces, any of which may have no length.
typedef struct Dubins {
    double turns[3];   // 1/m, positive to the left, zero for a straight
    double lengths[3]; // m
    double length;     // m in all
} Dubins;

/// The path of one word between two poses. Returns false if that word cannot join them.
bool dubins_word(Pose from, Pose to, double radius, DubinsWord word, Dubins *path);

/// The shortest path between two poses. There always is one.
Dubins dubins_shortest(Pose from, Pose to, double radius);

/// The shortest path to a point, arriving at any heading.
Dubins dubins_to_point(Pose from, Vec2 to, double radius);

/// The yaw at the end of a path that starts at `yaw`.
double dubins_final_yaw(const Dubins *path, double yaw);
