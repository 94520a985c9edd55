#include "agent/planning/leg.h"

#include <stdarg.h>
#include <stdio.h>

#define SAME_AIRSPEED 1e-6 // m/s

bool setback_set(Setback *setback, Cause cause, const char *format, ...)
{
    char message[2 * sizeof setback->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    *setback = (Setback){.cause = cause, .earliest = NAN, .target = -1};
    return FAIL(&setback->error, "%s", message);
}

Space leg_space(const World *world, const Envelope *envelope)
{
    const Airspace *airspace = &world->airspace;
    double inset = least(envelope->vertical_margin, (airspace->ceiling - airspace->floor) / 2);
    double low = airspace->floor + inset;
    return (Space){.world = world,
                   .margin = envelope->margin,
                   .altitudes = {low, greatest(airspace->ceiling - inset, low)}};
}

bool leg_is_clear(const Leg *leg, const Path *path)
{
    return clearance_of_path(&leg->surroundings.space, path, 0).barrier == BARRIER_NONE;
}

bool leg_can_shun(const Leg *leg, const Obstacle *zone)
{
    const Space *space = &leg->surroundings.space;
    double reach = space->world->airspace.clearance + space->margin;
    return zone->until >= leg->from.time && zone->since <= leg->window.high &&
           obstacle_distance(zone, leg->from.pose.position) > reach &&
           obstacle_distance(zone, leg->to.position) > reach;
}

Departure leg_departure(const Trajectory *trajectory)
{
    Knot last = ARRAY_LAST(&trajectory->knots);
    return (Departure){path_end(&trajectory->path), last.time, last.speed};
}

Departure leg_departure_at(const Trajectory *trajectory, double time)
{
    Knot knot = trajectory_knot_at(trajectory, time);
    return (Departure){path_pose(&trajectory->path, knot.distance), time, knot.speed};
}

double leg_airspeed(Departure departure, const Envelope *envelope)
{
    Vec3 course = vec3_from_angles(departure.pose.yaw, departure.pose.pitch);
    return vec3_distance(vec3_scale(course, departure.speed), envelope->wind);
}

bool leg_ends_at_speed(const Leg *leg, const Trajectory *trajectory)
{
    return leg->final_airspeed == 0 ||
           fabs(leg_airspeed(leg_departure(trajectory), &leg->envelope) - leg->final_airspeed) <=
               SAME_AIRSPEED;
}

double leg_scale(const Leg *leg)
{
    if (leg->envelope.agility.radius > 0)
        return leg->envelope.agility.radius;
    return 2 * leg->envelope.cruise; // what it covers in two seconds
}
