// Deconfliction: changing how a path is flown until it meets nothing that moves.
//
// A randomised best-first search. It takes the most promising candidate so far and changes one
// thing before its first conflict: a swerve to the side or in height, another speed, a loiter or a
// wait. In a crowd, candidates are ranked by a timetable, and only those that it finds clear go to
// the verifier.
#pragma once

#include "agent/planning/leg.h"

/// Turns a clear path into a trajectory that is on time and meets nothing. Fails after trying
/// `work` changes.
bool deconflict_path(const Leg *leg, const Path *path, int work, Trajectory *trajectory,
                     Setback *setback);

/// Fills in the setback for a conflict that could not be resolved, and returns false.
bool deconflict_setback(Conflict conflict, Setback *setback);
