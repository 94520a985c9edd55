#include "agent/planning/evasion/swerve.h"

#include "agent/planning/evasion/divert.h"
#include "agent/planning/evasion/follow.h"
#include "agent/planning/evasion/manoeuvre.h"

#define STRIDE 0.25 // s between the moments at which manoeuvres are compared
#define MOMENTS 48
#define LOYALTY 0.85 // of the old plan's crowding, that a manoeuvre must be under

// How far and for how long a trajectory is within the fleet's room. The fourth power lets the
// closest moments decide. The count stops once it is `enough`.
static double crowding(const Surroundings *surroundings, const Trajectory *trajectory, double from,
                       double enough)
{
    Separation rule = surroundings->space.world->airspace.separation;
    double sum = 0;
    for (int moment = 0; moment < MOMENTS && sum < enough; moment++) {
        double time = from + moment * STRIDE;
        if (time > trajectory_exit_time(trajectory))
            break;
        Vec3 own = trajectory_motion(trajectory, time).pose.position;
        ARRAY_EACH (const Reservation, other, surroundings->reservations) {
            if (other->vehicle == surroundings->vehicle ||
                time < trajectory_start_time(&other->trajectory) ||
                time > trajectory_exit_time(&other->trajectory))
                continue;
            Vec3 offset = vec3_sub(trajectory_motion(&other->trajectory, time).pose.position, own);
            double shortfall =
                surroundings->space.margin + other->margin - separation_slack(rule, offset);
            sum += square(square(greatest(shortfall, 0)));
        }
    }
    return sum;
}

bool swerve_plan(const Replan *replan, const Scene *strict, Plan *plan)
{
    const Surroundings *fleet = &strict->surroundings;
    double from = replan->switch_time;
    if (!fleet->reservations || replan->request.vehicle->start.time > from)
        return false;
    RouteRequest hasty = replan->request;
    hasty.hasty = true;
    Scene *alone = scene_create(replan, (Concession){.fleet = 1});
    Leg leg = route_leg(&hasty, follow_until(replan, from, plan));
    EscapeArray fan = {0};
    manoeuvre_fan(&leg, true, &fan);

    // Only a manoeuvre that may be the best is taken on to a hold and verified.
    double lowest = LOYALTY * crowding(fleet, &replan->flying->trajectory, from, INFINITY);
    Trajectory best = {0}, trial = {0};
    for (int i = 0; i < fan.count && lowest > 0; i++) {
        manoeuvre_fly(&leg, fan.items[i], &trial);
        if (crowding(fleet, &trial, from, lowest) >= lowest ||
            !divert_onward(&hasty, fleet, &alone->surroundings, &trial))
            continue;
        double measure = crowding(fleet, &trial, from, lowest);
        if (measure < lowest &&
            follow_passes(replan, &alone->surroundings, &(Plan){.trajectory = trial}, NULL)) {
            lowest = measure;
            trajectory_assign(&best, &trial);
        }
    }

    bool found = best.knots.count > 0;
    if (found)
        trajectory_append(&plan->trajectory, &best);
    found = found && follow_passes(replan, &alone->surroundings, plan, NULL);
    trajectory_free(&best);
    trajectory_free(&trial);
    ARRAY_FREE(&fan);
    scene_destroy(alone);
    return found;
}
