// A segment: one analytic piece of a path over the ground, measured by its arc length.
#pragma once

#include "core/curve/polynomial.h"

/// A place and a direction of travel.
typedef struct Pose {
    Vec3 position; // m
    double yaw;    // rad, anticlockwise from east
    double pitch;  // rad, positive up
} Pose;

/// What a segment is part of, for a planner that builds paths from named modes.
typedef enum Manoeuvre {
    MANOEUVRE_NONE,
    MANOEUVRE_LEVEL,
    MANOEUVRE_CLIMB, // or a descent
    MANOEUVRE_ROLL,
    MANOEUVRE_LOOP, // a turn in a vertical plane
    MANOEUVRE_TURN, // a turn in the horizontal plane
    MANOEUVRE_SPATIAL,
} Manoeuvre;

/// A curve that turns and pulls up at constant rates: a line, an arc, a helix, or a pull-up wound
/// round a vertical cylinder. Its pitch never passes the vertical. Or else, if it has control
/// points, a polynomial curve, which is made and changed only by the functions below.
typedef struct Segment {
    Pose start;
    double length; // m
    double turn;   // rad of yaw per horizontal metre, positive to the left
    double pull;   // rad of pitch per metre, positive up
    double offset; // m of its path that come before it
    Manoeuvre manoeuvre;
    Polynomial polynomial;
} Segment;

/// A point of a curve, with its first two derivatives by arc length.
typedef struct CurvePoint {
    Pose pose;
    Vec3 tangent; // unit
    Vec3 bend;    // 1/m, towards the centre of curvature
} CurvePoint;

/// A closed range of numbers.
typedef struct Interval {
    double low, high;
} Interval;

/// The straight segment between two points. It has the given yaw if it is vertical or has no
/// length.
Segment segment_line(Vec3 from, Vec3 to, double yaw);

/// Makes the Bezier curve of `degree`, from one to five, with `degree + 1` control points. One that
/// is straight comes back as a line. Fails for a cusp or a curve that is not finite.
bool segment_polynomial(const Vec3 *control, int degree, Segment *segment);

/// Whether it is a polynomial curve, rather than one of constant `turn` and `pull`.
static inline bool segment_is_polynomial(const Segment *segment)
{
    return segment->polynomial.curve.count > 0;
}

/// The pose at `distance` from the segment's start.
Pose segment_pose(const Segment *segment, double distance);

/// The pose and derivatives at `distance` from the segment's start.
CurvePoint segment_point(const Segment *segment, double distance);

/// The part of a segment between two distances from its start.
Segment segment_part(const Segment *segment, double from, double to);

/// The greatest curvature, in 1/m. It is never underestimated.
double segment_curvature(const Segment *segment);

/// The greatest torsion to either side, in 1/m. It is never underestimated. It is zero for a
/// segment in one plane, and may be infinite where any other has no curvature.
double segment_torsion(const Segment *segment);

/// How many metres on from `distance` to sample a polynomial next, so that its bend between the
/// samples is all but linear. It is infinite for other segments, whose bend only follows the
/// tangent.
double segment_stride(const Segment *segment, double distance);

/// How far a part of the given length may lie from its chord, in metres. It is never
/// underestimated.
double segment_bulge(const Segment *segment, double length);

/// The steepest climb or descent, in radians. It is never underestimated.
double segment_steepness(const Segment *segment);

/// A range that holds every altitude of the segment.
Interval segment_altitudes(const Segment *segment);

/// The integral of the squared curvature, in 1/m.
double segment_bending_energy(const Segment *segment);
