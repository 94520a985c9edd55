#include "agent/planning/evasion/divert.h"

#include "agent/planning/evasion/follow.h"
#include "agent/planning/route/hold.h"
#include "agent/planning/route/settle.h"

// For how long the old plan is followed before turning off to a hold, in seconds, the longest
// first. Flying on brings the cameras closer, and a better estimate may open the way again.
static const double FOLLOWING[] = {80, 40, 20, 10, 5, 0};

bool divert_onward(const RouteRequest *request, const Surroundings *strict,
                   const Surroundings *passing, Trajectory *trajectory)
{
    Leg leg = route_leg(request, leg_departure(trajectory));
    leg.surroundings = *strict;
    Trajectory next = {0};
    bool found = true;
    if (settle_plan(leg.from, &leg.envelope, &next)) {
        found = verifier_clear(passing, &next, leg.from.time, NULL);
        trajectory_append(trajectory, &next);
        leg.from = leg_departure(&next);
    }

    Setback ignored;
    found = found && hold_plan(&leg, passing, &next, &ignored);
    if (found)
        trajectory_append(trajectory, &next);
    trajectory_free(&next);
    return found;
}

static bool divert_at(const Replan *replan, const Surroundings *strict, const Surroundings *passing,
                      double time, Plan *plan)
{
    if (time >= trajectory_exit_time(&replan->flying->trajectory))
        return false;
    follow_until(replan, time, plan);
    return verifier_clear(passing, &plan->trajectory, replan->switch_time, NULL) &&
           divert_onward(&replan->request, strict, passing, &plan->trajectory) &&
           follow_passes(replan, passing, plan, NULL);
}

static double earliest_turn(const Replan *replan)
{
    return greatest(replan->switch_time, trajectory_start_time(&replan->flying->trajectory));
}

bool divert_late(const Replan *replan, const Surroundings *strict, Plan *plan)
{
    for (int i = 0; i < COUNT_OF(FOLLOWING); i++) {
        // A pass is cut short only if it cannot be finished.
        double time = earliest_turn(replan) + FOLLOWING[i];
        double end = follow_pass_end(replan->flying, time);
        if ((end > time && divert_at(replan, strict, strict, end, plan)) ||
            divert_at(replan, strict, strict, time, plan))
            return true;
    }
    return false;
}

bool divert_now(const Replan *replan, const Surroundings *strict, const Surroundings *passing,
                Plan *plan)
{
    return divert_at(replan, strict, passing, earliest_turn(replan), plan);
}
