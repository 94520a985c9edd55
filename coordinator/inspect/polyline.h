// A polyline: a flight taken as straight and steady from each sample to the next.
#pragma once

#include "coordinator/inspect/box_tree.h"
#include "core/fleet/telemetry.h"

typedef struct Polyline {
    const Sample *samples; // borrowed, in order of time
    int count;             // of samples; 0 if the flight cannot be judged
    double slack;          // m that a position is always forgiven
    double speed;          // m/s, a bound on the true speed
    double acceleration;   // m/s^2, a bound on the true acceleration; may be infinite
} Polyline;

/// The times from the first sample to the last.
Interval polyline_times(const Polyline *line);

/// The index of the last sample at or before `time`; 0 if there is none.
int polyline_find(const Polyline *line, double time);

/// The position at `time`, on the chord that starts at sample `index`.
Vec3 polyline_on_chord(const Polyline *line, int index, double time);

/// The position at `time`, which is clamped to the flight.
Vec3 polyline_position(const Polyline *line, double time);

/// How far the true flight may be from the polyline at `time`, in metres. It is the slack at a
/// sample and on a straight, and more where a chord cuts a bend.
double polyline_leeway(const Polyline *line, double time);

/// A box that holds the polyline over those times.
Box polyline_box(const Polyline *line, Interval times);

/// Moves `spell`, which starts zeroed, on to the next unbroken part of a flight that its agent
/// flew. Returns false if there is none.
bool polyline_next_spell(const Polyline *line, Polyline *spell);

/// The times that two intervals share. Its `low` is above its `high` if there are none.
Interval interval_shared(Interval a, Interval b);
