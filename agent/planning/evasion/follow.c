#include "agent/planning/evasion/follow.h"

#include "core/fleet/errands.h"

double follow_dwelt_until(const Replan *replan, const Visit *visit)
{
    return visit->time + replan->request.targets->items[visit->target].dwell;
}

// When the part of the old plan that is kept starts. A multirotor in the middle of a pass keeps all
// of that pass, since it faces the way that it came.
static double kept_from(const Replan *replan)
{
    ARRAY_EACH (const Visit, visit, &replan->flying->visits)
        if (replan->request.envelope.hovers && visit->pass.low < replan->now &&
            replan->now < visit->pass.high)
            return visit->pass.low;
    return replan->now;
}

Departure follow_until(const Replan *replan, double time, Plan *plan)
{
    const Plan *flying = replan->flying;
    plan_free(plan);
    trajectory_part(&flying->trajectory, kept_from(replan), time, &plan->trajectory);
    plan->since = flying->since;
    ARRAY_EACH (const Visit, visit, &flying->visits) {
        if (visit->pass.high <= replan->now) {
            plan->since = follow_dwelt_until(replan, visit);
        } else if (least(visit_end(visit, replan->request.targets), visit->pass.high) <= time) {
            ARRAY_PUSH(&plan->visits, *visit);
            ARRAY_LAST(&plan->visits).pass.high = least(visit->pass.high, time);
        }
    }
    plan->arrival = flying->arrival <= time ? flying->arrival : NAN;
    plan->finish = time;
    return leg_departure(&plan->trajectory);
}

double follow_pass_end(const Plan *plan, double time)
{
    ARRAY_EACH (const Visit, visit, &plan->visits)
        if (visit->pass.low < time && time < visit->pass.high)
            return visit->pass.high;
    return time;
}

static bool leaves_out(const Plan *plan, int target)
{
    ARRAY_EACH (const Skip, skip, &plan->skips)
        if (skip->target == target)
            return true;
    return false;
}

bool follow_is_route(const Replan *replan)
{
    const Plan *flying = replan->flying;
    ARRAY_EACH (const Errand, errand, &replan->request.task->errands) {
        const Visit *visit = visits_find(&flying->visits, errand->target);
        if (!leaves_out(flying, errand->target) && !(visit && visit->pass.high > replan->now))
            return false;
    }
    return !replan->request.vehicle->end.present || !isnan(flying->arrival);
}

bool follow_passes(const Replan *replan, const Surroundings *surroundings, const Plan *plan,
                   Error *error)
{
    const RouteRequest *request = &replan->request;
    return verifier_pass(surroundings, &request->vehicle->performance, request->envelope.wind,
                         &plan->trajectory, replan->switch_time, error);
}
