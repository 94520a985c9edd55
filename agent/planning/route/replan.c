#include "agent/planning/route/replan.h"

#include "agent/planning/evasion/divert.h"
#include "agent/planning/evasion/dodge.h"
#include "agent/planning/evasion/follow.h"
#include "agent/planning/evasion/mend.h"
#include "agent/planning/evasion/reroute.h"

#define WORTHWHILE 1.0 // s by which a route must arrive sooner to replace a clear one

// No target or time is given up for an intruder that is more seconds off than this. Most of what
// blocks the way so far ahead is doubt, which shrinks as the meeting nears.
#define FAR_OFF 15.0

static const Concession STRICT = {0};

// A repair leaves this much to spare if it can, so that the next estimate does not undo it.
static const Concession ROOMY = {.clearance = -0.3};

// What is given up, step by step, where no hard manoeuvre fits.
static const Concession CONCESSIONS[] = {
    {0, 0, 0}, {0.25, 0, 0}, {0.5, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 0.5}, {1, 1, 0.9},
};

bool replan_is_clear(const Replan *replan, const Trajectory *trajectory, double since, Error *error)
{
    Scene *scene = scene_create(replan, STRICT);
    bool clear = verifier_clear(&scene->surroundings, trajectory, since, error);
    scene_destroy(scene);
    return clear;
}

bool replan_retask(const Replan *replan, Plan *plan, Setback *setback)
{
    *plan = (Plan){0};
    Scene *scene = scene_create(replan, STRICT);
    bool found = reroute_plan(replan, &scene->surroundings, plan, setback);
    scene_destroy(scene);
    if (!found)
        plan_free(plan);
    return found;
}

// The seconds by which a plan arrives later than the vehicle is due; NAN if it does not arrive.
static double lateness(const Replan *replan, const Plan *plan)
{
    const Vehicle *vehicle = replan->request.vehicle;
    double set = replan->request.task->arrive_at;
    return plan->arrival - fmin(vehicle_deadline(vehicle), isnan(set) ? vehicle->end.at : set);
}

bool replan_catch_up(const Replan *replan, Plan *plan)
{
    *plan = (Plan){0};
    double late = lateness(replan, replan->flying);
    Setback ignored;
    if (!(late > ON_TIME && replan->flying->arrival > replan->switch_time) ||
        !replan_retask(replan, plan, &ignored))
        return false;
    if (plan->skips.count == 0 && lateness(replan, plan) <= greatest(late - WORTHWHILE, ON_TIME))
        return true;
    plan_free(plan);
    return false;
}

static bool mend(const Replan *replan, const Scene *strict, Plan *plan)
{
    Scene *roomy = scene_create(replan, ROOMY);
    bool found = mend_plan(replan, &roomy->surroundings, plan) &&
                 follow_passes(replan, &strict->surroundings, plan, NULL);
    scene_destroy(roomy);
    return found || mend_plan(replan, &strict->surroundings, plan);
}

// Whether nothing but an intruder that is far off blocks the old route.
static bool can_wait(const Replan *replan, const Scene *strict)
{
    const Trajectory *flying = &replan->flying->trajectory;
    Replan without = *replan;
    without.intruders = NULL;
    double met = verifier_conflict(&strict->surroundings, flying, replan->switch_time).time;
    return follow_is_route(replan) && met < INFINITY && met > replan->now + FAR_OFF &&
           replan_is_clear(&without, flying, replan->switch_time, NULL);
}

// Goes down the ladder of concessions until the old plan, or some way to a hold, is clear.
static Remedy concede(const Replan *replan, const Scene *strict, Plan *plan)
{
    for (int i = 0; i < COUNT_OF(CONCESSIONS); i++) {
        Scene *passing = scene_create(replan, CONCESSIONS[i]);
        bool keep = verifier_clear(&passing->surroundings, &replan->flying->trajectory,
                                   replan->switch_time, NULL);
        bool found =
            keep || divert_now(replan, &strict->surroundings, &passing->surroundings, plan);
        scene_destroy(passing);
        if (found)
            return keep ? REMEDY_KEEP : REMEDY_EVASION;
    }
    return REMEDY_KEEP;
}

// The remedy for a blocked plan when there is no route: a hold that keeps every margin, or else an
// evasion. If no hard manoeuvre keeps the margins, no time is spent on looking for such a hold.
static Remedy turn_off(const Replan *replan, const Scene *strict, Plan *plan)
{
    Replan urgent = *replan;
    urgent.switch_time -= replan->haste;
    bool aloft = replan->request.vehicle->start.time <= urgent.switch_time;
    Dodge dodge = aloft ? dodge_plan(&urgent, strict, plan) : DODGE_NONE;
    if (dodge == DODGE_NARROW || dodge == DODGE_FUTILE)
        return dodge == DODGE_NARROW ? REMEDY_EVASION : REMEDY_KEEP;

    Plan holding = {0};
    if (divert_late(replan, &strict->surroundings, &holding)) {
        plan_free(plan);
        *plan = holding;
        return REMEDY_HOLD;
    }
    plan_free(&holding);
    urgent.request.hasty = false;
    return dodge == DODGE_WIDE ? REMEDY_EVASION : concede(&urgent, strict, plan);
}

// The remedy for a plan that is blocked. It is needed at once, so a long search for a route is left
// until the vehicle has a plan that is clear.
static Remedy unblock(const Replan *replan, const Scene *strict, Plan *plan, Setback *setback)
{
    Replan hasty = *replan;
    hasty.request.hasty = true;
    if (mend(&hasty, strict, plan))
        return REMEDY_ROUTE;
    bool routed = reroute_plan(&hasty, &strict->surroundings, plan, setback);
    bool lossless = routed && plan->skips.count == 0 && !(lateness(replan, plan) > ON_TIME);
    if (!lossless && can_wait(replan, strict))
        return REMEDY_KEEP;
    return routed ? REMEDY_ROUTE : turn_off(&hasty, strict, plan);
}

Remedy replan_remedy(const Replan *replan, Plan *plan, Setback *setback)
{
    *plan = (Plan){0};
    *setback = (Setback){.cause = CAUSE_BLOCKED, .earliest = NAN, .target = -1};
    Scene *strict = scene_create(replan, STRICT);
    Remedy remedy = REMEDY_ROUTE;
    if (!verifier_clear(&strict->surroundings, &replan->flying->trajectory, replan->switch_time,
                        &setback->error))
        remedy = unblock(replan, strict, plan, setback);
    else if (!mend_plan(replan, &strict->surroundings, plan) &&
             !reroute_plan(replan, &strict->surroundings, plan, setback))
        remedy = REMEDY_KEEP;
    scene_destroy(strict);
    if (remedy == REMEDY_KEEP)
        plan_free(plan);
    return remedy;
}
