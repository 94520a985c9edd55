#include "agent/planning/ph/ph.h"

#include "agent/planning/evasion/bridge.h"
#include "agent/planning/ph/arrival.h"
#include "agent/planning/ph/detour.h"
#include "agent/planning/ph/polish.h"
#include "agent/planning/route/settle.h"
#include "agent/planning/timing/deconflict.h"
#include "core/base/angle.h"

#define WORK 900 // links fitted before giving up
#define HASTY_WORK 30
#define SHARED_CHANGES 300 // that the shared timing may try
#define SAME_POSE 1e-6     // m and rad

// Whether the vehicle is already where the leg ends, so that there is no curve to fly.
static bool has_arrived(const Leg *leg)
{
    Pose from = leg->from.pose;
    bool any_direction = leg->envelope.agility.radius == 0 || leg->any_end_yaw;
    return vec3_distance(from.position, leg->to.position) < SAME_POSE &&
           (any_direction ||
            vec3_distance(vec3_from_angles(from.yaw, from.pitch),
                          vec3_from_angles(leg->to.yaw, leg->to.pitch)) < SAME_POSE);
}

// The shape draws on a generator of its own, so that a leg has the same length each time that it
// is asked for: an earliest arrival that has been reported can then be kept.
static bool shape(const Rules *rules, Chain *chain)
{
    Random *random = random_create(0, "ph", 0);
    bool found = detour_search(rules, WORK, random, chain);
    if (found)
        polish_chain(rules, chain, random);
    random_destroy(random);
    return found;
}

// Whether the window leaves time for a circle on top of a path, or for a multirotor to wait.
static bool can_linger(const Leg *leg, const Path *path)
{
    double reach = (leg->window.high - leg->from.time) * leg->envelope.fastest;
    return leg->envelope.hovers || reach >= path_length(path) + TAU * leg_scale(leg);
}

// Has the shared timing circle, or wait for something to pass. The torsion bound still holds.
static bool circle(const Rules *rules, const Path *path, Trajectory *trajectory, Setback *setback)
{
    if (!deconflict_path(rules->leg, path, SHARED_CHANGES, trajectory, setback))
        return false;
    ARRAY_EACH (const Segment, segment, &trajectory->path)
        if (isfinite(rules->torsion) && !segment_is_polynomial(segment) &&
            segment_torsion(segment) > rules->torsion)
            return setback_set(setback, CAUSE_TRAFFIC,
                               "no way was found to lose time within the torsion bound");
    return true;
}

static bool plan_curves(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    Rules rules = link_rules(leg);
    Chain chain = {0};
    Path path = {0};
    bool done;
    if (has_arrived(leg)) {
        path_append(&path, (Segment){.start = leg->from.pose});
        done = circle(&rules, &path, trajectory, setback);
    } else if (shape(&rules, &chain)) {
        chain_path(&chain, &path);
        done = arrival_plan(&rules, &chain, trajectory, setback) ||
               (setback->cause != CAUSE_LATE && can_linger(leg, &path) &&
                circle(&rules, &path, trajectory, setback));
    } else {
        done = setback_set(setback, CAUSE_BLOCKED, "no clear path of PH curves to it was found");
    }
    ARRAY_FREE(&chain);
    ARRAY_FREE(&path);
    return done;
}

static bool plan(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    if (plan_curves(leg, trajectory, setback))
        return true;
    if (leg->hurry || setback->cause != CAUSE_LATE)
        return false;

    // The smoothest way is late, so try the shortest.
    Leg hurried = *leg;
    hurried.hurry = true;
    Setback smooth = *setback;
    if (plan_curves(&hurried, trajectory, setback))
        return true;
    if (setback->cause == CAUSE_BLOCKED || smooth.earliest < setback->earliest)
        *setback = smooth;
    return false;
}

// Shah's detour as it stands: poses are inserted beside what is in the way, and not polished.
static bool plan_detour(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    if (has_arrived(leg))
        return plan_curves(leg, trajectory, setback);
    Rules rules = link_rules(leg);
    Chain chain = {0};
    bool done = detour_search(&rules, HASTY_WORK, leg->random, &chain)
                    ? arrival_plan(&rules, &chain, trajectory, setback)
                    : setback_set(setback, CAUSE_BLOCKED, "no detour of PH curves was found");
    ARRAY_FREE(&chain);
    return done;
}

static bool plan_hastily(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    // A multirotor stops first.
    Leg rest = *leg;
    Trajectory part = {0};
    trajectory->path.count = trajectory->knots.count = 0;
    if (leg->envelope.hovers && settle_plan(leg->from, &leg->envelope, &part)) {
        trajectory_append(trajectory, &part);
        rest.from = leg_departure(&part);
    }
    bool done = plan_detour(&rest, &part, setback);
    if (done)
        trajectory_append(trajectory, &part);
    trajectory_free(&part);
    return done;
}

static bool build_detour(const Leg *leg, const Path *old, Trajectory *bridge)
{
    (void)old;
    Setback ignored;
    return plan_hastily(leg, bridge, &ignored) && leg_ends_at_speed(leg, bridge);
}

static bool repair(const Leg *leg, const Trajectory *flying, Trajectory *mended)
{
    return bridge_repair(leg, flying, build_detour, mended);
}

const Planner PH_PLANNER = {
    .name = "ph", .plan = plan, .plan_hastily = plan_hastily, .repair = repair};
