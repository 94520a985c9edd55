// A search in space and time, for legs that need many things to go right in turn: gates that are
// open for a while, traffic in narrow places, and a set time at the end.
//
// It grows a tree of timed flights, each of which the verifier has found clear. A move follows a
// guide at some speed, steps aside from it, loiters, waits, wanders or rejoins it. The node to move
// from is the one that the guide expects to arrive first, and tires each time that it is tried.
#pragma once

#include "agent/planning/automatic/time/guide.h"

/// Replaces `trajectory` with one that flies the leg. Fails after about `work` moves.
bool spacetime_search(const Leg *leg, const Guide *guide, int work, Trajectory *trajectory);
