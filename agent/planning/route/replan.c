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
    {0.25, 0, 0}, {0.5, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 0.5}, {1, 1, 0.9},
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

// The remedies that keep every margin, short of a repair. Returns false if there is none.
static bool keep_margins(const Replan *replan, const Scene *strict, Plan *plan, Setback *setback,
                         Remedy *remedy)
{
    const Surroundings *surroundings = &strict->surroundings;
    bool routed = reroute_plan(replan, surroundings, plan, setback);
    bool lossless = routed && plan->skips.count == 0 && !(lateness(replan, plan) > ON_TIME);
    if (!lossless && can_wait(replan, strict))
        *remedy = REMEDY_KEEP;
    else if (routed)
        *remedy = REMEDY_ROUTE;
    else if (verifier_clear(surroundings, &replan->flying->trajectory, replan->switch_time, NULL))
        *remedy = REMEDY_KEEP;
    else if (divert_late(replan, surroundings, plan))
        *remedy = REMEDY_HOLD;
    else
        return false;
    return true;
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

// The remedy for a plan that cannot be mended.
static Remedy escalate(const Replan *replan, const Scene *strict, Plan *plan, Setback *setback)
{
    Replan urgent = *replan;
    urgent.switch_time -= replan->haste;
    Plan evasion = {0};
    bool aloft = replan->request.vehicle->start.time <= urgent.switch_time;
    Dodge dodge = aloft ? dodge_plan(&urgent, strict, &evasion) : DODGE_NONE;

    // If no hard manoeuvre keeps the margins, there is no time to search for a route that does. A
    // vehicle that has already turned off has the time.
    Remedy remedy = REMEDY_KEEP;
    bool cornered = (dodge == DODGE_NARROW || dodge == DODGE_FUTILE) && follow_is_route(replan) &&
                    !replan_is_clear(replan, &replan->flying->trajectory, replan->switch_time,
                                     &setback->error) &&
                    !can_wait(replan, strict);
    if (cornered || !keep_margins(replan, strict, plan, setback, &remedy)) {
        if (dodge == DODGE_NONE) {
            remedy = concede(&urgent, strict, plan);
        } else if (dodge != DODGE_FUTILE) {
            plan_free(plan);
            *plan = evasion;
            return REMEDY_EVASION;
        }
    }
    plan_free(&evasion);
    return remedy;
}

Remedy replan_remedy(const Replan *replan, Plan *plan, Setback *setback)
{
    *plan = (Plan){0};
    setback_set(setback, CAUSE_BLOCKED, "its way is blocked");
    Scene *strict = scene_create(replan, STRICT);
    Remedy remedy =
        mend(replan, strict, plan) ? REMEDY_ROUTE : escalate(replan, strict, plan, setback);
    scene_destroy(strict);
    if (remedy == REMEDY_KEEP)
        plan_free(plan);
    return remedy;
}
