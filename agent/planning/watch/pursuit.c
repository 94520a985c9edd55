#include "agent/planning/watch/pursuit.h"

#include "agent/planning/evasion/scene.h"
#include "agent/planning/route/hold.h"
#include "agent/planning/route/settle.h"
#include "agent/planning/watch/circuit.h"
#include "agent/planning/watch/escort.h"
#include "core/base/angle.h"

#define NEARBY 150.0     // m from its station, within which a vehicle finds its own way there
#define ENTRIES 8        // places round the station that a transit may go to
#define TRANSIT_LIFE 8.0 // s

// The shares of a search's result that are tried. What lies further on may not be clear.
static const double KEPT_SHARES[] = {1, 0.5, 0.25};

// Brings a leg's departure to where a planner can start from, and appends the way there.
static void settle(Leg *leg, Trajectory *trajectory)
{
    Trajectory next = {0};
    leg->from = leg_departure(trajectory);
    if (settle_plan(leg->from, &leg->envelope, &next))
        trajectory_append(trajectory, &next);
    leg->from = leg_departure(trajectory);
    trajectory_free(&next);
}

// Ends a trajectory in a hold, and verifies the whole.
static bool conclude(const Replan *replan, Leg leg, Trajectory *trajectory)
{
    if (!verifier_clear(&leg.surroundings, trajectory, replan->switch_time, NULL))
        return false;
    settle(&leg, trajectory);
    Trajectory hold = {0};
    Setback ignored;
    bool found = hold_plan(&leg, &leg.surroundings, &hold, &ignored);
    if (found)
        trajectory_append(trajectory, &hold);
    trajectory_free(&hold);
    return found && verifier_pass(&leg.surroundings, &replan->request.vehicle->performance,
                                  leg.envelope.wind, trajectory, replan->switch_time, NULL);
}

// Makes `whole` the lead-in, as much of `onward` as is clear, and a hold.
static bool assemble(const Replan *replan, const Leg *leg, const Trajectory *lead,
                     const Trajectory *onward, Trajectory *whole)
{
    double start = trajectory_start_time(onward), span = trajectory_last_time(onward) - start;
    Trajectory part = {0};
    bool found = false;
    for (int i = 0; i < COUNT_OF(KEPT_SHARES) && !found; i++) {
        trajectory_part(onward, start, start + KEPT_SHARES[i] * span, &part);
        trajectory_assign(whole, lead);
        trajectory_append(whole, &part);
        found = conclude(replan, *leg, whole);
    }
    trajectory_free(&part);
    return found;
}

// Searches the next moments, at the station's altitude or else at the vehicle's own.
static bool manoeuvre(const Replan *replan, Leg leg, const WatchOrder *order, const Focus *focus,
                      Trajectory *whole, double *life)
{
    Trajectory lead = {0}, onward = {0};
    trajectory_part(&replan->flying->trajectory, replan->now, replan->switch_time, &lead);
    double turn = ARRAY_LAST(&lead.path).turn;
    bool hovers = leg.envelope.hovers;
    leg.from = leg_departure(&lead);
    if (!hovers)
        settle(&leg, &lead);

    Appraisal appraisal = appraisal_create(
        &leg, order, focus, hovers ? ESCORT_INTERVAL : circuit_interval(&leg, focus->station));
    const double altitudes[] = {focus->station.altitude, leg.from.pose.position.z};
    bool found = false;
    for (int i = 0; i < COUNT_OF(altitudes) && !found; i++)
        found = (hovers ? escort_plan(&appraisal, altitudes[i], &onward)
                        : circuit_plan(&appraisal, turn, altitudes[i], &onward)) &&
                assemble(replan, &leg, &lead, &onward, whole);
    *life = 2 * appraisal.interval;
    appraisal_free(&appraisal);
    trajectory_free(&lead);
    trajectory_free(&onward);
    return found;
}

// The clear place on the station's circle that is nearest to `from`, if `from` is far from it and
// something is in the way.
static bool find_entry(const Replan *replan, const Space *space, const Focus *focus, Vec3 *entry)
{
    Vec3 from = trajectory_motion(&replan->flying->trajectory, replan->switch_time).pose.position;
    Vec2 center = vec3_xy(focus_point(focus, replan->switch_time));
    Vec2 outward = vec2_sub(vec3_xy(from), center);
    if (vec2_length(outward) < focus->station.radius + NEARBY)
        return false;
    for (int i = 1; i <= ENTRIES; i++) {
        int steps = i % 2 ? -(i / 2) : i / 2;
        Vec2 side = vec2_from_angle(vec2_angle(outward) + steps * TAU / ENTRIES);
        *entry =
            vec3_at(vec2_add_scaled(center, focus->station.radius, side), focus->station.altitude);
        if (clearance_of_point(space, *entry).barrier == BARRIER_NONE)
            return !clearance_of_line(space, from, *entry);
    }
    return false;
}

// Has the route planner find the way to a place, as if that were the vehicle's end.
static bool transit(Replan replan, Vec3 place, Plan *plan)
{
    Vehicle vehicle = *replan.request.vehicle;
    vehicle.end = (End){true, {place, NAN, 0}, NAN, INFINITY, ENDING_HOLD};
    vehicle.endurance = INFINITY;
    replan.request.vehicle = &vehicle;
    replan.request.task = &(Task){.arrive_at = NAN, .hurry = true};
    replan.flying = &(Plan){.trajectory = replan.flying->trajectory, .arrival = NAN};
    Setback ignored;
    return replan_retask(&replan, plan, &ignored);
}

bool pursuit_plan(const Replan *replan, const WatchOrder *order, const Focus *focus, Plan *plan,
                  double *life)
{
    *plan = (Plan){0};
    Scene *scene = scene_create(replan, (Concession){0});
    Leg leg = route_leg(&replan->request, replan->request.from);
    leg.surroundings = scene->surroundings;
    Vec3 entry;
    *life = TRANSIT_LIFE;
    bool found = (find_entry(replan, &leg.surroundings.space, focus, &entry) &&
                  transit(*replan, entry, plan)) ||
                 manoeuvre(replan, leg, order, focus, &plan->trajectory, life);
    scene_destroy(scene);
    if (!found) {
        plan_free(plan);
        return false;
    }
    plan->since = replan->now;
    plan->arrival = replan->flying->arrival <= replan->switch_time ? replan->flying->arrival : NAN;
    plan->finish = replan->switch_time;
    return true;
}
