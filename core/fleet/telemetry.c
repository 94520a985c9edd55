#include "core/fleet/telemetry.h"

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
