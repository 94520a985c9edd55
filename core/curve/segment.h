// A segment: one analytic piece of a path over the ground, measured by its arc length.
#pragma once

#include "core/base/vec.h"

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
/// round a vertical cylinder. Its pitch never passes the vertical.
typedef struct Segment {
    Pose start;
    double length; // m
    double turn;   // rad of yaw per horizontal metre, positive to the left
    double pull;   // rad of pitch per metre, positive up
    double offset; // m of its path that come before it
    Manoeuvre manoeuvre;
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

/// The pose at `distance` from the segment's start.
Pose segment_pose(const Segment *segment, double distance);

/// The pose and derivatives at `distance` from the segment's start.
CurvePoint segment_point(const Segment *segment, double distance);

/// The part of a segment between two distances from its start.
Segment segment_part(const Segment *segment, double from, double to);

/// The greatest curvature, in 1/m. It is never underestimated.
double segment_curvature(const Segment *segment);

/// How far a part of the given length may lie from its chord, in metres. It is never
/// underestimated.
double segment_bulge(const Segment *segment, double length);

/// The steepest climb or descent, in radians. It is never underestimated.
double segment_steepness(const Segment *segment);

/// A range that holds every altitude of the segment.
Interval segment_altitudes(const Segment *segment);

/// The integral of the squared curvature, in 1/m.
double segment_bending_energy(const Segment *segment);
