#include "agent/planning/evasion/mend.h"

#include "agent/planning/evasion/divert.h"
#include "agent/planning/evasion/follow.h"
#include "agent/planning/planner.h"
#include "core/fleet/errands.h"

// A new trajectory, as far as it has come.
typedef struct Mending {
    const Replan *replan;
    const Surroundings *surroundings;
    const Planner *planner;
    Trajectory *trajectory;
    double time; // s, until which it is made
} Mending;

// Carries on with the old plan until a time. If that is blocked and `free`, it is repaired.
static bool carry_on(Mending *mending, double until, bool free)
{
    if (until <= mending->time)
        return true;
    Trajectory stretch = {0};
    Trajectory mended = {0};
    trajectory_part(&mending->replan->flying->trajectory, mending->time, until, &stretch);
    bool done = verifier_clear(mending->surroundings, &stretch, mending->time, NULL);
    if (done) {
        trajectory_append(mending->trajectory, &stretch);
    } else if (free) {
        Leg leg = route_leg(&mending->replan->request, leg_departure_at(&stretch, mending->time));
        leg.surroundings = *mending->surroundings;
        done = mending->planner->repair(&leg, &stretch, &mended);
        if (done)
            trajectory_append(mending->trajectory, &mended);
    }
    trajectory_free(&stretch);
    trajectory_free(&mended);
    mending->time = until;
    return done;
}

// Ends in the old plan's exit or hold, or in another hold if that one is blocked.
static bool conclude(Mending *mending)
{
    const Trajectory *flying = &mending->replan->flying->trajectory;
    if (flying->ending == ENDING_EXIT)
        return carry_on(mending, trajectory_last_time(flying), true);
    if (!verifier_clear(mending->surroundings, flying, mending->time, NULL))
        return divert_onward(&mending->replan->request, mending->surroundings,
                             mending->surroundings, mending->trajectory);

    double lap = trajectory_last_time(flying) - flying->hold_time;
    double entry = greatest(flying->hold_time, mending->time);
    bool done = carry_on(mending, entry + lap, false);
    mending->trajectory->ending = ENDING_HOLD;
    mending->trajectory->hold_time = lap > 0 ? entry : trajectory_last_time(mending->trajectory);
    return done;
}

// Gives a plan what the old one has yet to achieve, and what it leaves out of the task.
static void inherit(const Replan *replan, Plan *plan)
{
    const Plan *flying = replan->flying;
    plan->visits.count = 0;
    ARRAY_EACH (const Visit, visit, &flying->visits)
        if (visit->pass.high > replan->now)
            ARRAY_PUSH(&plan->visits, *visit);
    ARRAY_EACH (const Skip, skip, &flying->skips)
        if (errands_find(&replan->request.task->errands, skip->target))
            ARRAY_PUSH(&plan->skips, (Skip){skip->target, text_copy(skip->reason)});
    plan->arrival = flying->arrival;
    plan->finish = flying->finish;
}

bool mend_plan(const Replan *replan, const Surroundings *surroundings, Plan *plan)
{
    const Vehicle *vehicle = replan->request.vehicle;
    const Plan *flying = replan->flying;
    const Planner *planner = planner_find(vehicle->planner);
    if (!planner || !planner->repair || vehicle->start.time > replan->switch_time ||
        !follow_is_route(replan))
        return false;

    follow_until(replan, replan->switch_time, plan);
    inherit(replan, plan);
    Mending mending = {replan, surroundings, planner, &plan->trajectory, replan->switch_time};
    ARRAY_EACH (const Visit, visit, &flying->visits)
        if (!carry_on(&mending, visit->pass.low, true) ||
            !carry_on(&mending, visit->pass.high, false))
            return false;
    return carry_on(&mending, fmax(flying->arrival, flying->finish), true) && conclude(&mending) &&
           follow_passes(replan, surroundings, plan, NULL);
}
