// Replanning in flight, when the plan being flown is no longer clear.
//
// The answer is the first of these that can be had: the planner's own repair of the old plan, if it
// leaves every visit and the arrival as they were; a new route through what is left of the task;
// as much of the old plan as is clear, ending in a hold; or an evasion to a hold, which passes the
// hazards and intruders as widely as it still can. Mapped obstacles never get less room, and
// another vehicle only if its emergency has left no way to keep it. The steps are in
// agent/planning/evasion/.
//
// A pass that has begun is flown to its end if it can be. A new plan lists only whole visits, and
// lists each until its pass is over, so a visit is not to be reported before `visit_end`.
#pragma once

#include "agent/planning/route/route.h"
#include "core/vision/hazard.h"
#include "core/vision/intruder.h"

typedef struct Replan {
    RouteRequest request; // as for the first plan, with the targets not yet visited as its task
    const HazardArray *hazards;     // in place of the request's extra obstacles
    const IntruderArray *intruders; // or NULL
    const Plan *flying;
    double now;         // s
    double switch_time; // s, until which a new plan must be the same as the old
    double haste;       // s by which an evasion, which awaits no verdict, switches sooner
} Replan;

typedef enum Remedy {
    REMEDY_ROUTE,   // the new plan carries on with the task
    REMEDY_HOLD,    // it keeps every margin, but only goes to a hold
    REMEDY_EVASION, // it goes to a hold, switches `haste` sooner, and may come closer than the
                    // margins
    REMEDY_KEEP,    // nothing better than the old plan was found
} Remedy;

/// Whether a trajectory is clear of everything from `since` on. If not, says what is in its way.
bool replan_is_clear(const Replan *replan, const Trajectory *trajectory, double since,
                     Error *error);

/// Plans the request's task, which may be a new one, as a verified route that starts now. As ever
/// in the air, what does not fit goes to `skips` and the end may be reached late. There is no
/// fallback: on failure `plan` is empty, and the old plan stands.
bool replan_retask(const Replan *replan, Plan *plan, Setback *setback);

/// If the old plan arrives late, looks for a verified route that is clearly less late and leaves
/// nothing out. On failure `plan` is empty.
bool replan_catch_up(const Replan *replan, Plan *plan);

/// Finds a remedy and, unless it is to keep the old plan, makes `plan` a verified one that starts
/// now. Unless it is a route, `setback` says why there is none.
Remedy replan_remedy(const Replan *replan, Plan *plan, Setback *setback);
