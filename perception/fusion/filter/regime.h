// The ways in which an object may move: it stops, goes or turns.
#pragma once

#include "perception/fusion/filter/belief.h"
#include "perception/fusion/surface.h"

#define REGIMES 5

typedef enum Gait {
    GAIT_STOP, // a constant position, with white noise in the velocity
    GAIT_GO,   // a constant velocity, with white noise in the acceleration
    GAIT_TURN, // an acceleration that swings round with the velocity, with white noise in the jerk
} Gait;

typedef struct Regime {
    Gait gait;
    double noise;    // the density of the white noise: m^2/s, m^2/s^3 or m^2/s^5
    double duration; // s, on average
    double share;    // of all changes of regime, those that lead to this one
    double lean;     // how far it speaks for more agility, or against
} Regime;

/// From the calmest to the most agile.
extern const Regime regimes[REGIMES];

/// Carries a belief forward by `step` seconds, which should be under one. `agility` scales the
/// noise, though a turn is never made calmer: an object that has long gone straight may yet swerve.
void regime_predict(const Regime *regime, const Surface *surface, double agility, double step,
                    Belief *belief);
