// Passages: where, and on what course, a vehicle passes through a point of its route.
#pragma once

#include "agent/planning/leg.h"
#include "core/fleet/task.h"

#define MOST_PASSAGES 4

/// Poses at one point, the best first.
typedef struct Passages {
    Pose poses[MOST_PASSAGES];
    int count;
} Passages;

/// Finds a clear point from which a target is visited, as near to `altitude` and to the target's
/// centre as may be. Fails, with the reason, if there is none.
bool passage_point(const Space *space, const Target *target, double altitude, Vec3 *point,
                   Error *error);

/// Chooses well-spread courses through the leg's end, by the length of the turns from its departure
/// and on to `next`, which may be NULL or have a yaw of NAN. Courses with no clear way in come
/// last, as do those with no clear way out, unless the vehicle `exits` there.
Passages passage_choose(const Leg *leg, const Pose *next, bool exits);

/// What bears on the choice of a pass.
typedef struct Choice {
    const Leg *leg;     // its departure and surroundings
    Interval window;    // s, for the start of the visit
    double dwell;       // s that the visit lasts
    const Pass *onward; // the passes by which the next waypoint may be flown
    int onward_count;   // 0 if the way out does not count
    double onward_due;  // s, by when the next visit must start
    double onward_leg;  // s from the end of this visit to the start of the next; 0 for any
} Choice;

/// The index of the pass that is quickest to fly into, through and on from. Those that would be
/// late come last.
int passage_best(const Choice *choice, const Pass *passes, int count);

/// A clear point a separation above or below another, in turn as `attempt` counts up; or else the
/// point itself.
Vec3 passage_other_altitude(const Space *space, Vec3 point, int attempt);

/// The yaw on which to leave for the leg's end, when any will do.
double passage_departure(const Leg *leg);
