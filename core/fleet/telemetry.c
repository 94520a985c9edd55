#include "core/fleet/telemetry.h"

#include "core/base/angle.h"

#define LONGEST_UNSEEN 1.0 // s between two samples, beyond which what lies between is a guess

Sample sample_of_trajectory(const Trajectory *trajectory, double time, Vec3 wind, bool hovers)
{
    Motion motion = trajectory_motion(trajectory, time);
    Vec3 air = vec3_sub(motion.velocity, wind);
    Sample sample = {.time = time, .position = motion.pose.position, .speed = vec3_length(air)};
    sample.attitude.yaw = motion.pose.yaw;
    if (hovers || sample.speed == 0)
        return sample;

    double yaw = vec2_angle(vec3_xy(air));
    double leftward = vec2_cross(vec2_from_angle(yaw), vec3_xy(motion.acceleration));
    sample.attitude = (Attitude){yaw, vec3_pitch(air), atan2(-leftward, GRAVITY)};
    return sample;
}

static double angle_between(double a, double b, double share)
{
    return angle_signed(a + share * angle_signed(b - a));
}

Sample sample_on_cubic(const Sample *a, Vec3 at_a, const Sample *b, Vec3 at_b, double time)
{
    double span = b->time - a->time;
    double share = (time - a->time) / span, rest = 1 - share;
    Vec3 position = vec3_lerp(a->position, b->position, square(share) * (3 - 2 * share));
    position = vec3_add_scaled(position, span * share * square(rest), at_a);
    position = vec3_add_scaled(position, -span * square(share) * rest, at_b);
    return (Sample){
        .time = time,
        .position = position,
        .attitude = {angle_between(a->attitude.yaw, b->attitude.yaw, share),
                     angle_between(a->attitude.pitch, b->attitude.pitch, share),
                     angle_between(a->attitude.roll, b->attitude.roll, share)},
        .speed = rest * a->speed + share * b->speed,
        .authority = span > LONGEST_UNSEEN ? AUTHORITY_STALE : (share < 0.5 ? a : b)->authority,
    };
}
