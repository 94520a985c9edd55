// Figures: the ways of flying past a station, and the best pass that they give on one side.
#pragma once

#include "agent/planning/sensing/flyby.h"

/// One of the sides from which a target is looked at.
typedef struct Side {
    double bearing; // rad, from the target
    int index;      // neighbours differ in their course, their distance and their altitude
} Side;

/// Finds a good pass on one side: a hover or a straight line if that will do, or else an arc.
bool figures_best(Viewing *viewing, Side side, Pass *pass);
