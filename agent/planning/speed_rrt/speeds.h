// Sets of constant speeds over the ground, as disjoint intervals in increasing order.
#pragma once

#include "agent/planning/speed_rrt/sky.h"
#include "core/fleet/task.h"

#define ANY_SPEED ((Interval){0, INFINITY})

/// What a shadow is taken to block.
typedef enum Method {
    METHOD_TRAPEZIUMS,      // the speeds between its two tangents through the origin
    METHOD_FORBIDDEN_TIMES, // its part of the edge, for all of its time
} Method;

/// The slowest airspeed that is worth flying steadily.
double speeds_slowest(const Envelope *envelope);

/// The speeds over the ground that the envelope allows along a unit direction.
Interval speeds_along(const Envelope *envelope, Vec3 direction);

/// The speeds at which a path of some length arrives within the leg's window.
Interval speeds_on_time(const Leg *leg, double length);

/// Makes a set hold one range, or nothing if its `low` is above its `high`.
void speeds_reset(IntervalArray *speeds, Interval range);

/// Keeps only the speeds within a range.
void speeds_keep(IntervalArray *speeds, Interval range);

/// Takes out the speeds within a range.
void speeds_remove(IntervalArray *speeds, Interval range);

/// Takes out the speeds that run into the rectangles of shadows, moved on by `offset` metres.
void speeds_forbid(IntervalArray *speeds, const ShadowArray *shadows, double offset);

/// Takes out the speeds that are blocked on a path that starts `offset` metres from the departure.
void speeds_clear(IntervalArray *speeds, const Sky *sky, Method method, const Path *path,
                  double offset);

/// Replaces a plan's `speed_intervals` with the speeds at which the path up to its exit or hold is
/// clear, and the hold for ever after. Their ends are rounded inwards to six decimals.
void speeds_annotate(const Leg *leg, Plan *plan);
