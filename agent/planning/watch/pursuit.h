// A pursuit: the next plan of a vehicle on a tracking task.
//
// It looks some tens of seconds ahead and then holds, but is meant to be replaced after a few. So
// a vehicle that hears nothing more, or whose next plan is refused, is still safe.
#pragma once

#include "agent/planning/route/replan.h"
#include "agent/planning/watch/focus.h"

/// Makes `plan` a verified one that starts now and makes no visits, and sets `life` to the seconds
/// after which the next is due. On failure `plan` is empty. The request's task plays no part.
bool pursuit_plan(const Replan *replan, const WatchOrder *order, const Focus *focus, Plan *plan,
                  double *life);
