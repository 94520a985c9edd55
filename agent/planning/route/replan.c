#include "agent/planning/route/replan.h"

#include "agent/planning/planner.h"
#include "agent/planning/route/hold.h"
#include "agent/planning/route/settle.h"

// What an evasion may give up, step by step, of the room round a hazard.
typedef struct Concession {
    double doubt;     // the fraction of the hazard's doubt
    double margin;    // of the vehicle's margin
    double clearance; // of the airspace's clearance
} Concession;

static const Concession CONCESSIONS[] = {
    {0, 0, 0}, {0.25, 0, 0}, {0.5, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 0.5}, {1, 1, 0.9},
};

// For how long the old plan is followed before turning off to a hold, in seconds, the longest
// first. Flying on brings the cameras closer, and a better estimate may open the way again.
static const double FOLLOWING[] = {80, 40, 20, 10, 5, 0};

// A pass that is this few seconds off is flown as it was planned, if it can be. From so close, a
// new leg could miss its time, or need a whole circle.
#define IMMINENT 5.0
#define SAME_ENTRY 0.01 // m

// The surroundings with the hazards in them. Release `space.extra` with `obstacles_free`.
static Surroundings surroundings_with(const Replan *replan, Concession conceded)
{
    Surroundings surroundings = replan->request.surroundings;
    Space *space = &surroundings.space;
    double given =
        conceded.margin * space->margin + conceded.clearance * space->world->airspace.clearance;
    space->extra = (ObstacleArray){0};
    ARRAY_EACH (const Hazard, hazard, replan->hazards)
        ARRAY_PUSH(&space->extra, hazard_obstacle(hazard, 1 - conceded.doubt, given));
    return surroundings;
}

bool replan_is_clear(const Replan *replan, const Trajectory *trajectory, double since, Error *error)
{
    Surroundings surroundings = surroundings_with(replan, CONCESSIONS[0]);
    bool clear = verifier_clear(&surroundings, trajectory, since, error);
    obstacles_free(&surroundings.space.extra);
    return clear;
}

// The time from which the `leg` of the target after a visit is counted.
static double dwelt_until(const Replan *replan, const Visit *visit)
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

// Starts a plan as the old one, from now until a time, with the visits that are whole by then and
// not yet behind the vehicle. Returns the state at that time.
static Departure follow_until(const Replan *replan, double time, Plan *plan)
{
    const Plan *flying = replan->flying;
    plan_free(plan);
    trajectory_part(&flying->trajectory, kept_from(replan), time, &plan->trajectory);
    plan->since = flying->since;
    ARRAY_EACH (const Visit, visit, &flying->visits) {
        if (visit->pass.high <= replan->now) {
            plan->since = dwelt_until(replan, visit);
        } else if (least(visit_end(visit, replan->request.targets), visit->pass.high) <= time) {
            ARRAY_PUSH(&plan->visits, *visit);
            ARRAY_LAST(&plan->visits).pass.high = least(visit->pass.high, time);
        }
    }
    plan->arrival = flying->arrival <= time ? flying->arrival : NAN;
    plan->finish = time;
    return leg_departure(&plan->trajectory);
}

// When the pass that is being flown at a time ends; the time itself if there is none.
static double pass_end(const Plan *plan, double time)
{
    ARRAY_EACH (const Visit, visit, &plan->visits)
        if (visit->pass.low < time && time < visit->pass.high)
            return visit->pass.high;
    return time;
}

// A plan's visit to a target, or NULL.
static const Visit *visit_to(const Plan *plan, int target)
{
    ARRAY_EACH (const Visit, visit, &plan->visits)
        if (visit->target == target)
            return visit;
    return NULL;
}

static bool passes(const Replan *replan, const Surroundings *surroundings, const Plan *plan,
                   Error *error)
{
    const RouteRequest *request = &replan->request;
    return verifier_pass(surroundings, &request->vehicle->performance, request->envelope.wind,
                         &plan->trajectory, replan->switch_time, error);
}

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
    request.since =
        plan->visits.count > 0 ? dwelt_until(replan, &ARRAY_LAST(&plan->visits)) : plan->since;
    request.airborne = true;
    request.arrived = !isnan(plan->arrival);
    Task task = {.arrive_at = request.task->arrive_at, .hurry = request.task->hurry};
    ARRAY_EACH (const Errand, errand, &request.task->errands)
        if (!visit_to(plan, errand->target))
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
    return passes(replan, surroundings, plan, &error) ||
           setback_set(setback, CAUSE_BLOCKED, "%s", error.message);
}

// Whether a visit is the first that the task still asks for after the switch, as it asks for it.
static bool is_next(const Replan *replan, const Visit *visit)
{
    ARRAY_EACH (const Errand, errand, &replan->request.task->errands) {
        const Visit *planned = visit_to(replan->flying, errand->target);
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
    return pass_end(replan->flying, time);
}

static bool reroute(const Replan *replan, const Surroundings *surroundings, Plan *plan,
                    Setback *setback)
{
    // A vehicle that is still waiting to start plans afresh from its start.
    RouteRequest request = replan->request;
    request.surroundings = *surroundings;
    if (request.vehicle->start.time > replan->switch_time)
        return route_plan(&request, plan, setback);

    // A pass is flown to its end if that is clear, and there is a way on from there.
    double end = committed_until(replan);
    return (end > replan->switch_time && reroute_at(replan, surroundings, end, plan, setback)) ||
           reroute_at(replan, surroundings, replan->switch_time, plan, setback);
}

// Whether the plan being flown is a route through the whole task, and not only a way to a hold.
// Lists the targets of the task that it leaves out.
static bool is_route(const Replan *replan, SkipArray *skips)
{
    const Plan *flying = replan->flying;
    ARRAY_EACH (const Errand, errand, &replan->request.task->errands) {
        int known = skips->count;
        ARRAY_EACH (const Skip, skip, &flying->skips)
            if (skip->target == errand->target)
                ARRAY_PUSH(skips, (Skip){errand->target, text_copy(skip->reason)});
        if (skips->count == known && !visit_to(flying, errand->target))
            return false;
    }
    return !replan->request.vehicle->end.present || !isnan(flying->arrival);
}

static bool achieves_within(const Plan *plan, Interval times)
{
    ARRAY_EACH (const Visit, visit, &plan->visits)
        if (visit->pass.high > times.low && visit->pass.low < times.high)
            return true;
    return plan->arrival > times.low && plan->arrival < times.high;
}

// Has the vehicle's planner mend the route, if it can without touching a visit or the arrival.
static bool mend(const Replan *replan, const Surroundings *surroundings, Plan *plan)
{
    const RouteRequest *request = &replan->request;
    const Plan *flying = replan->flying;
    const Planner *planner = planner_find(request->vehicle->planner);
    if (!planner || !planner->repair || request->vehicle->start.time > replan->switch_time)
        return false;

    Leg leg = route_leg(request, follow_until(replan, replan->switch_time, plan));
    leg.surroundings = *surroundings;
    Trajectory mended = {0};
    Interval changed;
    bool found = is_route(replan, &plan->skips) &&
                 planner->repair(&leg, &flying->trajectory, &mended, &changed) &&
                 !achieves_within(flying, changed);
    if (found) {
        trajectory_append(&plan->trajectory, &mended);
        plan->visits.count = 0;
        ARRAY_EACH (const Visit, visit, &flying->visits)
            if (visit->pass.high > replan->now)
                ARRAY_PUSH(&plan->visits, *visit);
        plan->arrival = flying->arrival;
        plan->finish = flying->finish;
    }
    trajectory_free(&mended);
    return found && passes(replan, surroundings, plan, NULL);
}

bool replan_retask(const Replan *replan, Plan *plan, Setback *setback)
{
    *plan = (Plan){0};
    Surroundings surroundings = surroundings_with(replan, CONCESSIONS[0]);
    bool found = reroute(replan, &surroundings, plan, setback);
    obstacles_free(&surroundings.space.extra);
    if (!found)
        plan_free(plan);
    return found;
}

// Follows the old plan until a time, and from there goes by way of `passing` to a hold in `strict`.
static bool divert(const Replan *replan, const Surroundings *strict, const Surroundings *passing,
                   double time, Plan *plan)
{
    Leg leg = route_leg(&replan->request, follow_until(replan, time, plan));
    leg.surroundings = *strict;
    Trajectory next = {0};
    if (settle_plan(leg.from, &leg.envelope, &next)) {
        trajectory_append(&plan->trajectory, &next);
        leg.from = leg_departure(&next);
    }

    Setback ignored;
    bool found = verifier_clear(passing, &plan->trajectory, replan->switch_time, NULL) &&
                 hold_plan(&leg, passing, &next, &ignored);
    if (found)
        trajectory_append(&plan->trajectory, &next);
    trajectory_free(&next);
    return found && passes(replan, passing, plan, NULL);
}

// The best that can be done with the room that `passing` leaves. Returns false if nothing can.
static bool fall_back(const Replan *replan, const Surroundings *strict, const Surroundings *passing,
                      Plan *plan, Remedy *remedy)
{
    const Trajectory *flying = &replan->flying->trajectory;
    *remedy = REMEDY_KEEP;
    if (verifier_clear(passing, flying, replan->switch_time, NULL))
        return true;

    *remedy = passing == strict ? REMEDY_HOLD : REMEDY_EVASION;
    for (int i = 0; i < COUNT_OF(FOLLOWING); i++) {
        double time = greatest(replan->switch_time, trajectory_start_time(flying)) + FOLLOWING[i];
        if ((passing != strict && FOLLOWING[i] > 0) || time >= trajectory_exit_time(flying))
            continue;

        // Only an evasion cuts a pass short without first trying to finish it.
        double end = passing == strict ? pass_end(replan->flying, time) : time;
        if ((end > time && divert(replan, strict, passing, end, plan)) ||
            divert(replan, strict, passing, time, plan))
            return true;
    }
    *remedy = REMEDY_KEEP;
    return false;
}

Remedy replan_remedy(const Replan *replan, Plan *plan, Setback *setback)
{
    *plan = (Plan){0};
    Surroundings strict = surroundings_with(replan, CONCESSIONS[0]);
    Remedy remedy = REMEDY_ROUTE;
    bool found = mend(replan, &strict, plan) || reroute(replan, &strict, plan, setback) ||
                 fall_back(replan, &strict, &strict, plan, &remedy);
    for (int i = 1; i < COUNT_OF(CONCESSIONS) && !found; i++) {
        Surroundings passing = surroundings_with(replan, CONCESSIONS[i]);
        found = fall_back(replan, &strict, &passing, plan, &remedy);
        obstacles_free(&passing.space.extra);
    }
    obstacles_free(&strict.space.extra);
    if (remedy == REMEDY_KEEP)
        plan_free(plan);
    return remedy;
}
