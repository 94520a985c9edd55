#include "agent/planning/route/settle.h"

#include "agent/planning/timing/pace.h"

#define SPARE 1.2       // of the distance that a change of speed takes at the full acceleration
#define GENTLE_PULL 2.0 // turn radii

bool settle_plan(Departure from, const Envelope *envelope, Trajectory *trajectory)
{
    Vec3 course = vec3_from_angles(from.pose.yaw, from.pose.pitch);
    double speed = isnan(from.speed) ? wind_ground_speed(envelope->wind, course, envelope->cruise)
                                     : from.speed;
    double airspeed = vec3_distance(vec3_scale(course, speed), envelope->wind);
    double wanted = clamp(airspeed, envelope->slowest, envelope->fastest);
    trajectory->path.count = 0;

    // Change the speed on a straight line.
    double change = fabs(square(wind_ground_speed(envelope->wind, course, wanted)) - square(speed));
    if (envelope->hovers)
        change = isnan(from.speed) ? 0 : square(speed);
    double run = SPARE * change / (2 * envelope->acceleration);
    path_append(&trajectory->path, (Segment){.start = from.pose, .length = run > 1e-6 ? run : 0});

    // Level off from a climb or a dive that is too steep.
    double radius = GENTLE_PULL * envelope->agility.radius;
    if (radius > 0 && fabs(from.pose.pitch) > envelope->agility.climb + 1e-9)
        path_append(&trajectory->path, (Segment){.start = path_end(&trajectory->path),
                                                 .length = fabs(from.pose.pitch) * radius,
                                                 .pull = -copysign(1 / radius, from.pose.pitch)});

    if (path_length(&trajectory->path) == 0)
        return false;
    pace_path(trajectory, envelope,
              (Pace){.time = from.time,
                     .speed = from.speed,
                     .airspeed = envelope->hovers ? envelope->cruise : wanted});
    return true;
}
