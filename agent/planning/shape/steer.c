#include "agent/planning/shape/steer.h"

#include "core/base/angle.h"

#define LEVEL 1e-9 // rad of pitch that are rounding

// A straight line, or two where one would be too steep.
static bool steer_lines(Pose from, Vec3 to, double climb, Path *path)
{
    Segment line = segment_line(from.position, to, from.yaw);
    if (fabs(line.start.pitch) <= climb + 1e-9 || line.length < 1e-6) {
        path_append(path, line);
        return true;
    }
    if (climb <= 0)
        return false;

    // Swing out to one side, so that each half has the track for half of the height.
    double track = fabs(to.z - from.position.z) / tan(climb);
    double direct = vec2_distance(vec3_xy(from.position), vec3_xy(to));
    Vec3 aside = vec3_at(vec2_left(vec2_from_angle(line.start.yaw)), 0);
    Vec3 corner = vec3_add_scaled(vec3_lerp(from.position, to, 0.5),
                                  sqrt(square(track) - square(direct)) / 2, aside);
    path_append(path, segment_line(from.position, corner, from.yaw));
    path_append(path, segment_line(corner, to, from.yaw));
    return true;
}

bool steer_between(Pose from, Pose to, Agility agility, Profile profile, Path *path)
{
    if (agility.radius == 0)
        return steer_lines(from, to.position, agility.climb, path);
    return airplane_connect(from, to, agility, profile, path);
}

bool steer_to_point(Pose from, Vec3 to, Agility agility, Profile profile, Path *path)
{
    double yaw = agility.radius > 0 ? airplane_arrival_yaw(from, to, agility) : from.yaw;
    return steer_between(from, (Pose){to, yaw, 0}, agility, profile, path);
}

double steer_reach(double track, Agility agility)
{
    if (agility.radius > 0)
        return airplane_reach(track, agility);
    return agility.climb < PI / 2 - 1e-9 ? track * tan(agility.climb) : INFINITY;
}

Segment steer_turn(Pose from, double radius, double angle)
{
    from.pitch = 0;
    return (Segment){
        .start = from, .length = fabs(angle) * radius, .turn = copysign(1 / radius, angle)};
}

Pose steer_reversed(Pose pose)
{
    return (Pose){pose.position, pose.yaw + PI, -pose.pitch};
}

void steer_back_along(const Path *other, Path *path)
{
    for (int i = other->count - 1; i >= 0; i--) {
        Segment segment = other->items[i];
        segment.start = steer_reversed(segment_pose(&segment, segment.length));
        segment.turn = -segment.turn;
        if (fabs(segment.start.pitch) < LEVEL)
            segment.start.pitch = 0;
        path_append(path, segment);
    }
}

double steer_cost(const Path *path, const Envelope *envelope)
{
    double stop = envelope->hovers ? square(envelope->cruise) / envelope->acceleration : 0;
    return path_length(path) + stop * (path->count - 1);
}
