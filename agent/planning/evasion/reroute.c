#include "agent/planning/evasion/reroute.h"

#include "agent/planning/evasion/follow.h"
#include "core/fleet/errands.h"

// A pass that is this few seconds off is flown as it was planned, if it can be. From so close, a
// new leg could miss its time, or need a whole circle.
#define IMMINENT 5.0
#define SAME_ENTRY 0.01 // m

// Follows the old plan until a time, and plans what is left of the task from there.
static bool reroute_at(const Replan *replan, const Surroundings *surroundings, double time,
                       Plan *plan, Setback *setback)
{
    RouteRequest request = replan->request;
    request.surroundings = *surroundings;
    request.from = follow_until(replan, time, plan);
    if (time > replan->switch_time &&
        !verifier_clear(surroundings, &plan->trajectory, replan->switch_time, NULL))
        return false;
    request.since = plan->visits.count > 0 ? follow_dwelt_until(replan, &ARRAY_LAST(&plan->visits))
                                           : plan->since;
    request.airborne = true;
    request.arrived = !isnan(plan->arrival);
    Task task = {.arrive_at = request.task->arrive_at, .hurry = request.task->hurry};
    ARRAY_EACH (const Errand, errand, &request.task->errands)
        if (!visits_find(&plan->visits, errand->target))
            ARRAY_PUSH(&task.errands, *errand);
    request.task = &task;

    Plan rest;
    bool found = route_plan(&request, &rest, setback);
    ARRAY_FREE(&task.errands);
    if (!found)
        return false;
    trajectory_append(&plan->trajectory, &rest.trajectory);
    ARRAY_EACH (const Visit, visit, &rest.visits)
        ARRAY_PUSH(&plan->visits, *visit);
    plan->arrival = fmin(plan->arrival, rest.arrival);
    plan->finish = rest.finish;
    plan->skips = rest.skips;
    plan->note = rest.note;
    rest.skips = (SkipArray){0};
    rest.note = NULL;
    plan_free(&rest);
    Error error;
    return follow_passes(replan, surroundings, plan, &error) ||
           setback_set(setback, CAUSE_BLOCKED, "%s", error.message);
}

// Whether a visit is the first that the task still asks for after the switch, as it asks for it.
static bool is_next(const Replan *replan, const Visit *visit)
{
    ARRAY_EACH (const Errand, errand, &replan->request.task->errands) {
        const Visit *planned = visits_find(&replan->flying->visits, errand->target);
        if (planned && planned->pass.high <= replan->switch_time)
            continue;
        bool shared = replan->request.targets->items[errand->target].partners > 0;
        Vec3 entry = trajectory_motion(&replan->flying->trajectory, visit->pass.low).pose.position;
        return planned == visit && visit->time >= errand->window.low - ON_TIME &&
               visit->time <= errand->window.high + ON_TIME &&
               !(shared && vec3_distance(entry, errand->pass.entry.position) > SAME_ENTRY);
    }
    return false;
}

// Until when the old plan is best followed: to the end of a pass that has begun or is about to.
static double committed_until(const Replan *replan)
{
    double time = replan->switch_time;
    ARRAY_EACH (const Visit, visit, &replan->flying->visits)
        if (visit->pass.low >= time && visit->pass.low < time + IMMINENT && is_next(replan, visit))
            return visit->pass.high;
    return follow_pass_end(replan->flying, time);
}

bool reroute_plan(const Replan *replan, const Surroundings *surroundings, Plan *plan,
                  Setback *setback)
{
    // A vehicle that is still waiting to start plans afresh from its start.
    RouteRequest request = replan->request;
    request.surroundings = *surroundings;
    if (request.vehicle->start.time > replan->switch_time) {
        plan_free(plan);
        return route_plan(&request, plan, setback);
    }

    // A pass is flown to its end if that is clear, and there is a way on from there.
    double end = committed_until(replan);
    return (end > replan->switch_time && reroute_at(replan, surroundings, end, plan, setback)) ||
           reroute_at(replan, surroundings, replan->switch_time, plan, setback);
}
