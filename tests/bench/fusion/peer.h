// The fuser's peer: a textbook extended Kalman filter on GSL's matrices, with one model of motion.
#pragma once

#include "tests/support/fusion/stage.h"

/// Follows a play's labelled actors, told their first states and how they wander. Returns the RMS
/// error in metres at the times of the bearings.
double peer_follow(const Play *play);
