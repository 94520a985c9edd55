#include "agent/planning/route/replan.h"

#include "agent/planning/evasion/divert.h"
#include "agent/planning/evasion/dodge.h"
#include "agent/planning/evasion/follow.h"
#include "agent/planning/evasion/mend.h"
#include "agent/planning/evasion/reroute.h"
#include "agent/planning/evasion/swerve.h"

#define WORTHWHILE 1.0 // s by which a route must arrive sooner to replace a clear one

// Nothing but a repair is done for an intruder whose courses are more seconds off than the first of
// these, and their doubt more than the second. So far ahead, a new route would spend the time in
// hand on possibilities that fade as the meeting nears.
#define FAR_OFF 15.0
#define DOUBT_FAR_OFF 9.0

#define CLOSE 5.0 // s to a meeting, within which only a hard manoeuvre may keep the margins

static const Concession STRICT = {0};

// A repair leaves this much to spare if it can, so that the next estimate does not undo it.
static const Concession ROOMY = {.clearance = -0.3};

// What is given up, step by step, where no hard manoeuvre fits.
static const Concession CONCESSIONS[] = {
    {.doubt = 0},
    {.doubt = 0.25},
    {.doubt = 0.5},
    {.doubt = 1},
    {.doubt = 1, .margin = 1},
    {.doubt = 1, .margin = 1, .clearance = 0.5},
    {.doubt = 1, .margin = 1, .clearance = 0.9},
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

static bool has_intruder(const Replan *replan)
{
    for (int i = 0; replan->intruders && i < replan->intruders->count; i++)
        if (intruder_is_live(&replan->intruders->items[i], replan->now))
            return true;
    return false;
}

bool replan_catch_up(const Replan *replan, Plan *plan)
{
    // A full search among an intruder's courses can take seconds, and they will soon have changed.
    Replan question = *replan;
    question.request.hasty = has_intruder(replan);
    *plan = (Plan){0};
    double late = lateness(replan, replan->flying);
    Setback ignored;
    if (!(late > ON_TIME && replan->flying->arrival > replan->switch_time) ||
        !replan_retask(&question, plan, &ignored))
        return false;
    if (plan->skips.count == 0 && lateness(replan, plan) <= greatest(late - WORTHWHILE, ON_TIME))
        return true;
    plan_free(plan);
    return false;
}

// Mends the plan, with room to spare if that can be had too.
static bool mend(const Replan *replan, const Scene *strict, Plan *plan)
{
    if (!mend_plan(replan, &strict->surroundings, plan))
        return false;
    Scene *roomy = scene_create(replan, ROOMY);
    Plan wider = {0};
    if (mend_plan(replan, &roomy->surroundings, &wider) &&
        follow_passes(replan, &strict->surroundings, &wider, NULL))
        trajectory_assign(&plan->trajectory, &wider.trajectory);
    plan_free(&wider);
    scene_destroy(roomy);
    return true;
}

// Whether nothing but an intruder that is far off blocks the old route. It is `met` at a time.
static bool can_wait(const Replan *replan, double met)
{
    const Trajectory *flying = &replan->flying->trajectory;
    Replan without = *replan;
    without.intruders = NULL;
    if (!follow_is_route(replan) || isinf(met) || met < replan->now + DOUBT_FAR_OFF ||
        !replan_is_clear(&without, flying, replan->switch_time, NULL))
        return false;
    Scene *bare = scene_create(replan, (Concession){.doubt = 1});
    met = verifier_conflict(&bare->surroundings, flying, replan->switch_time).time;
    scene_destroy(bare);
    return met > replan->now + FAR_OFF;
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

    // A vehicle that has strayed may have claimed room that this one cannot keep out of.
    return swerve_plan(replan, strict, plan) ? REMEDY_EVASION : REMEDY_KEEP;
}

// Whether no hard manoeuvre keeps the margins. No time is then spent on gentler ways.
static bool is_cornered(Dodge dodge)
{
    return dodge == DODGE_NARROW || dodge == DODGE_FUTILE;
}

// Looks for a way to carry on with the task. Returns false if the vehicle must turn off.
static bool carry_on(const Replan *replan, const Scene *strict, double met, Plan *plan,
                     Setback *setback, Remedy *remedy)
{
    *remedy = REMEDY_ROUTE;
    if (mend(replan, strict, plan))
        return true;
    if (!can_wait(replan, met))
        return reroute_plan(replan, &strict->surroundings, plan, setback);
    *remedy = REMEDY_KEEP;
    return true;
}

// The remedy for a plan that is blocked. It is needed at once, so a long search for a route is left
// until the vehicle has a plan that is clear.
static Remedy unblock(const Replan *replan, const Scene *strict, Plan *plan, Setback *setback)
{
    Replan hasty = *replan;
    hasty.request.hasty = true;
    Replan urgent = *replan;
    urgent.switch_time -= replan->haste;
    const Trajectory *flying = &replan->flying->trajectory;
    double met = verifier_conflict(&strict->surroundings, flying, replan->switch_time).time;

    // Close to something that moves, first see whether the margins can be kept at all.
    Plan evasion = {0};
    bool close = met < replan->now + CLOSE;
    Dodge dodge = close ? dodge_plan(&urgent, strict, &evasion) : DODGE_NONE;
    Remedy remedy;
    if (!is_cornered(dodge) && carry_on(&hasty, strict, met, plan, setback, &remedy)) {
        plan_free(&evasion);
        return remedy;
    }

    // Turn off: to a hold that keeps every margin, or else by the widest berth.
    if (!close)
        dodge = dodge_plan(&urgent, strict, &evasion);
    if (!is_cornered(dodge) && divert_late(&hasty, &strict->surroundings, plan)) {
        plan_free(&evasion);
        return REMEDY_HOLD;
    }
    plan_free(plan);
    *plan = evasion;
    if (dodge == DODGE_NONE)
        return concede(&urgent, strict, plan);
    return dodge == DODGE_FUTILE ? REMEDY_KEEP : REMEDY_EVASION;
}

// Finds a route for a vehicle whose plan is clear, but only goes to a hold.
static bool resume(const Replan *replan, const Scene *strict, Plan *plan, Setback *setback)
{
    Replan hasty = *replan;
    hasty.request.hasty = true;
    return mend_plan(replan, &strict->surroundings, plan) ||
           (has_intruder(replan) && reroute_plan(&hasty, &strict->surroundings, plan, setback)) ||
           reroute_plan(replan, &strict->surroundings, plan, setback);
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
    else if (!resume(replan, strict, plan, setback))
        remedy = REMEDY_KEEP;
    scene_destroy(strict);
    if (remedy == REMEDY_KEEP)
        plan_free(plan);
    return remedy;
}
