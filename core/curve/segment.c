#include "core/curve/segment.h"

#include "core/base/angle.h"

#include <stdbool.h>

// The ratio of an arc's chord to its length, given half the angle that it turns through.
static double chord_ratio(double half)
{
    return fabs(half) < 1e-4 ? 1 - half * half / 6 : sin(half) / half;
}

static double final_pitch(const Segment *segment)
{
    return segment->start.pitch + segment->pull * segment->length;
}

// Whether the pitch changes sign on the way.
static bool levels_off(const Segment *segment)
{
    return segment->start.pitch * final_pitch(segment) < 0;
}

static double curvature_at_pitch(const Segment *segment, double pitch)
{
    return sqrt(square(segment->pull) + square(segment->turn * square(cos(pitch))));
}

Segment segment_line(Vec3 from, Vec3 to, double yaw)
{
    Vec3 offset = vec3_sub(to, from);
    if (offset.x != 0 || offset.y != 0)
        yaw = vec2_angle(vec3_xy(offset));
    return (Segment){.start = {from, yaw, vec3_pitch(offset)}, .length = vec3_length(offset)};
}

Pose segment_pose(const Segment *segment, double distance)
{
    Pose pose = segment->start;

    // Unrolled from its cylinder, the segment is an arc in a vertical plane.
    double track = distance;
    if (pose.pitch != 0 || segment->pull != 0) {
        double half_pull = segment->pull * distance / 2;
        double chord = distance * chord_ratio(half_pull);
        track = chord * cos(pose.pitch + half_pull);
        pose.position.z += chord * sin(pose.pitch + half_pull);
        pose.pitch += 2 * half_pull;
    }

    // Seen from above, it is an arc as long as that track.
    double half_turn = segment->turn * track / 2;
    double chord = track * chord_ratio(half_turn);
    pose.position.x += chord * cos(pose.yaw + half_turn);
    pose.position.y += chord * sin(pose.yaw + half_turn);
    pose.yaw += 2 * half_turn;
    return pose;
}

CurvePoint segment_point(const Segment *segment, double distance)
{
    Pose pose = segment_pose(segment, distance);
    Vec2 course = vec2_from_angle(pose.yaw);
    Vec2 slope = vec2_from_angle(pose.pitch);
    Vec3 left = vec3_at(vec2_left(course), 0);
    Vec3 up = vec3_at(vec2_scale(course, -slope.y), slope.x);
    return (CurvePoint){
        .pose = pose,
        .tangent = vec3_at(vec2_scale(course, slope.x), slope.y),
        .bend =
            vec3_add_scaled(vec3_scale(up, segment->pull), segment->turn * square(slope.x), left),
    };
}

Segment segment_part(const Segment *segment, double from, double to)
{
    Segment part = *segment;
    if (from > 0)
        part.start = segment_pose(segment, from);
    part.length = to - from;
    return part;
}

double segment_curvature(const Segment *segment)
{
    if (segment->turn == 0 || levels_off(segment))
        return curvature_at_pitch(segment, 0);
    return curvature_at_pitch(segment,
                              least(fabs(segment->start.pitch), fabs(final_pitch(segment))));
}

double segment_bulge(const Segment *segment, double length)
{
    // The curvature bounds it, as does the length, and however long a level circle is, its
    // diameter.
    double curvature = sqrt(square(segment->turn) + square(segment->pull));
    double bulge = least(curvature * square(length) / 8, length / 2);
    bool level_circle = segment->turn != 0 && segment->pull == 0 && segment->start.pitch == 0;
    return level_circle ? least(bulge, 2 / fabs(segment->turn)) : bulge;
}

double segment_steepness(const Segment *segment)
{
    return greatest(fabs(segment->start.pitch), fabs(final_pitch(segment)));
}

Interval segment_altitudes(const Segment *segment)
{
    double first = segment->start.position.z;
    if (segment->start.pitch == 0 && segment->pull == 0)
        return (Interval){first, first};

    double last = segment_pose(segment, segment->length).position.z;
    double turning = first;
    if (levels_off(segment))
        turning = segment_pose(segment, -segment->start.pitch / segment->pull).position.z;
    return (Interval){least(least(first, last), turning), greatest(greatest(first, last), turning)};
}

double segment_bending_energy(const Segment *segment)
{
    // The mean of cos^4 over the pitches, in a form that stays exact as the pull shrinks to
    // nothing.
    double swing = segment->pull * segment->length;
    double middle = segment->start.pitch + swing / 2;
    double mean =
        (3 + 4 * cos(2 * middle) * chord_ratio(swing) + cos(4 * middle) * chord_ratio(2 * swing)) /
        8;
    return (square(segment->pull) + square(segment->turn) * mean) * segment->length;
}
