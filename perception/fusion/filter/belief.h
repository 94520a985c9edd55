// One extended Kalman filter of a moving point, updated by single bearings.
//
// Its state is position, velocity and acceleration, and then two numbers for each sensor whose
// error drifts: that error across the ray, in units of its own standard deviation.
#pragma once

#include "perception/fusion/bearing.h"

#include <stdbool.h>

enum {
    STATE_POSITION = 0,
    STATE_VELOCITY = 3,
    STATE_ACCELERATION = 6,
    MOTION_STATES = 10, // the last is unused: an even count lets loops go two at a time
    MOST_DRIFTS = 8,
    MOST_STATES = MOTION_STATES + 2 * MOST_DRIFTS,
};

typedef struct Belief {
    int size; // how many states are in use; even
    double mean[MOST_STATES];
    double covariance[MOST_STATES][MOST_STATES];
} Belief;

/// A bearing, and how its error is made up.
typedef struct Observation {
    const Bearing *bearing;
    Vec3 across;      // the first axis of the drifting error
    double white;     // the part of the bearing's variance that is new in each scan
    double drifting;  // the part that is held in the state
    double confusion; // rad^2, from the chance that it is of something else
    int drift;        // the first of its two states, or 0 for none
} Observation;

/// How an observation differs from what was expected.
typedef struct Innovation {
    Vec3 along;         // unit, from the sensor to the expected position
    Vec3 axes[2];       // unit, across that
    double range;       // m
    double drift_slope; // m for each unit of the drift states
    double residual[2]; // m, along the axes
    double spread[3];   // m^2, its covariance: 00, 01, 11
    double surprise;    // a chi-square with two degrees of freedom
    double density;     // 1/sr, of the bearing's probability
} Innovation;

/// Three states, from `first`, as a vector.
static inline Vec3 belief_vector(const Belief *belief, int first)
{
    return (Vec3){belief->mean[first], belief->mean[first + 1], belief->mean[first + 2]};
}

/// Copies the first `size` states.
void belief_copy(Belief *copy, const Belief *belief, int size);

/// Makes `belief` the Gaussian nearest to a mixture in which `other` has the weight `share`.
void belief_blend(Belief *belief, const Belief *other, double share);

/// Lets the two drift states from `first` fade to `kept` of what they were. With 0 they start
/// afresh, and may be the two after the last.
void belief_fade(Belief *belief, int first, double kept);

/// Compares an observation with the belief.
Innovation belief_compare(const Belief *belief, const Observation *observation);

/// Takes in an observation that has just been compared.
void belief_update(Belief *belief, const Observation *observation, const Innovation *innovation);
