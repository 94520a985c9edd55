// Marks and bounds: the two things that a ray says of an obstacle. It reaches the ray somewhere,
// and if the ray grazes it, none of it lies beyond.
#pragma once

#include "core/world/convex.h"

#define MARK_SIGMAS 4.0 // of error that marks and bounds allow for

/// A ray with a point of the obstacle on it.
typedef struct Mark {
    Vec3 origin;      // m
    Vec2 heading;     // unit
    double slope;     // of the ray
    double spread;    // rad by which the heading may be wrong
    double shift;     // m by which the origin may be wrong
    double near, far; // m in plan, between which the point surely lies; `far` may be infinite
    double best;      // m, the likeliest range; 0 if that is not known
    double limit;     // m, within which some of the obstacle must be for the camera to have seen it
    double time;      // s
    bool nearest;     // it is on the obstacle's nearest point
    Vec2 facing;      // unit, into the obstacle's near face; zero unless the outline is cut here
} Mark;

/// A line with all of the obstacle on one side of it.
typedef struct Bound {
    Vec2 point;   // m
    Vec2 outward; // unit
    double slack; // m by which it may stand off the obstacle for its errors; 0 if there is no line
} Bound;

/// A part of a mark's ray, in metres of range. It is empty if `from` is beyond `to`.
typedef struct Stretch {
    double from, to;
} Stretch;

/// Whether the outline is cut at this ray, so that the obstacle goes on beyond it.
bool mark_is_cut(const Mark *mark);

/// The point at a range.
Vec2 mark_point(const Mark *mark, double range);

/// How many metres to either side of its ray the point may be, at a range.
double mark_slack(const Mark *mark, double range);

/// One sigma of the range, as a part of it; infinite if it is not known.
double mark_roughness(const Mark *mark);

/// The ray's slope, upward for a `sign` of +1 and downward for -1, plus `errors` times its error.
double mark_rise(const Mark *mark, double sign, double errors);

/// The line along a stretch, which must be finite.
Convex mark_line(const Mark *mark, Stretch stretch);

/// The bound along a mark that grazes the obstacle's left (`sign` +1) or right (-1).
Bound mark_bound(const Mark *mark, double sign);

/// The ranges that are left to a mark's point by some bounds, if each is eased by `leeway` times
/// the mark's slack.
Stretch mark_confine(const Mark *mark, const Bound *bounds, int count, double leeway);
