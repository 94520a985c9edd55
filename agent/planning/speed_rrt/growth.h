// The growth of RRT-TP and RRT-FT: one goal-biased tree, grown until it reaches the end of a leg by
// a path that is clear, and on time, at some constant speed.
#pragma once

#include "agent/planning/speed_rrt/speeds.h"

/// Grows a tree from at most `samples` random points and replaces `path`. With a `sky` of NULL it
/// takes no account of time, or of anything that moves.
bool growth_path(const Leg *leg, const Sky *sky, Method method, int samples, Path *path);

/// The speeds that the search considers: those that can be flown from one end straight to the
/// other.
Interval growth_speeds(const Leg *leg);
