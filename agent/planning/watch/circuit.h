// A circuit: how an aeroplane flies the next moments of a tracking task.
//
// A beam search over arcs, each two moments long. The bank of an arc points the cameras, so circles
// round a subject at rest, loops after one that moves, and passes for a camera that cannot look
// inwards all come from the one cost.
#pragma once

#include "agent/planning/watch/appraisal.h"

/// The seconds between moments that suit an aeroplane at a station.
double circuit_interval(const Leg *leg, Station station);

/// Replaces `trajectory` with the cheapest circuit that is found from the appraisal's departure,
/// where the path has this `turn`, making for an altitude. It is clear of what stays put, and ends
/// in an exit.
bool circuit_plan(const Appraisal *appraisal, double turn, double altitude, Trajectory *trajectory);
