// Lines of sight: which straight lines the first step may use, and the filter that thins a chain
// of them down to way points.
#pragma once

#include "agent/planning/leg.h"

typedef ARRAY(Vec3) Chain;
typedef ARRAY(Pose) PoseArray;

/// The direction of a line, and how far from it a smooth path may point at the line's ends.
typedef struct Bearing {
    double yaw, pitch; // rad; NAN for any
    double slack;      // rad
} Bearing;

/// What a chain of lines must keep to.
typedef struct Sight {
    Space space;
    double climb;        // rad, the steepest line
    double radius;       // m, of the turns that its corners leave room for
    Vec3 from, to;       // m, its ends
    Bearing first, last; // the directions of flight at those ends
} Sight;

/// The bearing of the line from a to b. A longer line has more slack.
Bearing sight_bearing(const Sight *sight, Vec3 a, Vec3 b);

/// The change of yaw (x) and of pitch (y) from one bearing to the next, in radians.
Vec2 sight_corner(Bearing in, Bearing out);

/// Whether the line from a to b is clear, not too steep, and can be flown after `in` and before
/// `out`.
bool sight_joins(const Sight *sight, Bearing in, Vec3 a, Vec3 b, Bearing out);

/// The length of a chain in metres.
double sight_length(const Chain *chain);

/// Drops the points that a line of sight can skip, and draws the rest taut.
void sight_filter(const Sight *sight, Chain *chain);

/// Replaces `poses` with the points of a chain, each facing between its two lines.
void sight_poses(const Sight *sight, const Chain *chain, PoseArray *poses);
