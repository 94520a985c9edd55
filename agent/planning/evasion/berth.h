// The berth that a trajectory gives to hazards and intruders, as one number.
//
// It is the ladder of concessions without its steps. At 1 the trajectory keeps every margin. From 1
// down to 0 it keeps that share of the estimates' doubt. Below 0 it is too close even to the best
// estimates, by that many times the clearance and margin.
#pragma once

#include "agent/planning/evasion/scene.h"

/// What a berth is measured against: the same things, with and without their doubt.
typedef struct Threats {
    const Scene *doubted;
    const Scene *bare;
} Threats;

/// The least berth within some times, from samples. A little is taken off for the time spent close
/// by, so that of two ways out the quicker is the better. Once the answer is sure to be below
/// `floor`, any such number is returned.
double berth_of(Threats threats, const Trajectory *trajectory, Interval times, double floor);
