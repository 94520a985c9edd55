// A link: one quintic between two poses, tuned to be flyable and to bend little.
#pragma once

#include "agent/planning/leg.h"

/// The bounds on a leg's curves, and what makes one better than another.
typedef struct Rules {
    const Leg *leg;
    double radius;    // m, the least radius of curvature; positive even for a multirotor
    double torsion;   // 1/m; may be infinite
    double stiffness; // m^2: a curve costs its length plus this times its bending energy
} Rules;

/// What is free in a quintic between two poses.
typedef enum Freedom {
    FREEDOM_FIRST_TANGENT, // the logarithm of its length, relative to that of a plain arc
    FREEDOM_LAST_TANGENT,
    FREEDOM_FIRST_ANGLE, // rad
    FREEDOM_LAST_ANGLE,
    FREEDOM_COUNT,
} Freedom;

typedef struct Link {
    Pose from, to;
    double tuning[FREEDOM_COUNT];
    double length;   // m, set by `link_estimate`
    double cost;     // m, likewise
    Segment segment; // set by `link_confirm`
} Link;

/// The rules for a leg, which they borrow.
Rules link_rules(const Leg *leg);

/// Whether it lies in a horizontal plane, which only angles of 0 or pi keep it in.
bool link_is_level(const Link *link);

/// Sets the length, which is exact, and the cost, from samples. Says whether those keep the bounds.
bool link_estimate(const Rules *rules, Link *link);

/// Makes the segment, and says whether all of it keeps the bounds.
bool link_confirm(const Rules *rules, Link *link);

/// What the segment of a confirmed link is too close to, if anything, and where along it.
Breach link_breach(const Rules *rules, const Link *link);

/// Finds a cheap link that keeps the bounds, and confirms it. Obstacles play no part.
bool link_fit(const Rules *rules, Pose from, Pose to, Link *link);
