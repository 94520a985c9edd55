#include "agent/planning/shape/reshape.h"

#include "core/base/angle.h"

#define LEVEL 1e-7 // rad

bool reshape_swerve(const Path *path, Swerve swerve, Agility agility, Path *result)
{
    Pose via = path_pose(path, swerve.at);
    Vec2 left = vec2_left(vec2_from_angle(via.yaw));
    via.position = vec3_add(via.position, vec3_at(vec2_scale(left, swerve.left), swerve.up));
    via.yaw += swerve.twist;
    if (swerve.up != 0)
        via.pitch = 0;

    result->count = 0;
    path_append_part(result, path, 0, swerve.span.low);
    if (!steer_between(path_pose(path, swerve.span.low), via, agility, PROFILE_EVEN, result) ||
        !steer_between(via, path_pose(path, swerve.span.high), agility, PROFILE_EVEN, result))
        return false;
    path_append_part(result, path, swerve.span.high, INFINITY);
    return true;
}

void reshape_loiter(const Path *path, Loiter loiter, Path *result)
{
    result->count = 0;
    path_append_part(result, path, 0, loiter.at);
    path_append(result, steer_turn(path_pose(path, loiter.at), loiter.radius, TAU * loiter.laps));
    path_append_part(result, path, loiter.at, INFINITY);
}

double reshape_level_point(const Path *path, double distance, Agility agility)
{
    if (agility.radius == 0 || fabs(path_pose(path, distance).pitch) < LEVEL)
        return distance;

    // Anywhere else, a path levels off only where a segment ends.
    double found = NAN;
    ARRAY_EACH (const Segment, segment, path) {
        if (segment->offset > distance && !isnan(found))
            return found;
        if (fabs(segment->start.pitch) < LEVEL)
            found = segment->offset;
    }
    return isnan(found) && fabs(path_end(path).pitch) < LEVEL ? path_length(path) : found;
}

void reshape_splice(const Path *path, Interval span, const Path *insert, Path *result)
{
    result->count = 0;
    path_append_part(result, path, 0, span.low);
    path_append_part(result, insert, 0, INFINITY);
    path_append_part(result, path, span.high, INFINITY);
}
