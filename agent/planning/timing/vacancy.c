#include "agent/planning/timing/vacancy.h"

#define SHALLOW 0.05 // m within its reach, which are not counted as being covered by a mover
#define SOON 1e-6    // s

// Something that is over the point.
typedef struct Occupant {
    const char *name;
    double until; // s, at least
} Occupant;

// How long a mover is sure to stay within `depth` of where it is.
static double stays_until(const Trajectory *trajectory, double time, double depth)
{
    double leaves = trajectory_knot_at(trajectory, time).distance + depth;
    if (leaves >= path_length(&trajectory->path))
        return trajectory_last_time(trajectory);
    return trajectory_time_at(trajectory, leaves);
}

// What is over a point at a time and is sure to stay longest. It has no name if there is nothing.
static Occupant occupant_at(const Space *space, Vec3 point, double time)
{
    const World *world = space->world;
    Occupant longest = {NULL, -INFINITY};
    ARRAY_EACH (const int, index, &world->timed) {
        const Obstacle *zone = &world->obstacles.items[*index];
        double depth = world->airspace.clearance + space->margin - obstacle_distance(zone, point);
        if (zone->since <= time && zone->until >= greatest(time, longest.until) && depth > SHALLOW)
            longest = (Occupant){breach_name((Breach){BARRIER_OBSTACLE, zone, 0}), zone->until};
    }
    ARRAY_EACH (const Traffic, traffic, &world->traffic) {
        const Trajectory *flight = &traffic->trajectory;
        if (time < trajectory_start_time(flight) || time > trajectory_last_time(flight))
            continue;
        double depth = traffic->radius + space->margin -
                       vec3_distance(trajectory_motion(flight, time).pose.position, point);
        if (depth > SHALLOW && stays_until(flight, time, depth) > longest.until)
            longest = (Occupant){traffic->id, stays_until(flight, time, depth)};
    }
    return longest;
}

bool vacancy_first(const Space *space, Vec3 point, Interval times, double *time, Setback *setback)
{
    *time = times.low;
    Occupant first = occupant_at(space, point, *time);
    for (Occupant next = first; next.name; next = occupant_at(space, point, *time)) {
        *time = nextafter(greatest(next.until, *time) + SOON, INFINITY);
        if (*time < times.high)
            continue;
        return setback_set(setback, CAUSE_TRAFFIC,
                           "%s%s%s is over it at every time at which it could be reached",
                           first.name, next.name == first.name ? "" : " or ",
                           next.name == first.name ? "" : next.name);
    }
    return true;
}
