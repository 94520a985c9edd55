#include "core/curve/frame.h"

#define STEP_TURN 0.05 // rad, the most that the tangent turns in one step

PathFrame frame_level(Pose pose)
{
    Vec3 ahead = vec3_from_angles(pose.yaw, pose.pitch);
    Vec3 left = vec3_at(vec2_left(vec2_from_angle(pose.yaw)), 0);
    return (PathFrame){ahead, left, vec3_cross(ahead, left)};
}

// A normal that does not twist changes only along the tangent, by just enough to stay normal.
static Vec3 slope(const CurvePoint *point, Vec3 normal)
{
    return vec3_scale(point->tangent, -vec3_dot(normal, point->bend));
}

// Carries a normal between two distances along a segment, by Runge and Kutta's classical method.
static Vec3 carry_normal(const Segment *segment, Vec3 normal, double from, double to)
{
    double longest = STEP_TURN / segment_curvature(segment);
    CurvePoint first = segment_point(segment, from);
    while (from < to) {
        double step = least(longest, segment_stride(segment, from));
        double next = least(greatest(from + step, nextafter(from, to)), to);
        step = next - from;
        CurvePoint middle = segment_point(segment, from + step / 2);
        CurvePoint last = segment_point(segment, next);
        Vec3 a = slope(&first, normal);
        Vec3 b = slope(&middle, vec3_add_scaled(normal, step / 2, a));
        Vec3 c = slope(&middle, vec3_add_scaled(normal, step / 2, b));
        Vec3 d = slope(&last, vec3_add_scaled(normal, step, c));
        normal =
            vec3_add_scaled(normal, step / 6, vec3_add_scaled(vec3_add(a, d), 2, vec3_add(b, c)));
        first = last;
        from = next;
    }
    return normal;
}

PathFrame frame_carry(const Path *path, PathFrame frame, double from, double to)
{
    Vec3 left = frame.left;
    for (int i = path_find(path, from); i <= path_find(path, to); i++) {
        const Segment *segment = &path->items[i];
        left = carry_normal(segment, left, greatest(from - segment->offset, 0),
                            least(to - segment->offset, segment->length));
    }
    Vec3 ahead = path_point(path, to).tangent;
    Vec3 up = vec3_unit(vec3_cross(ahead, left));
    return (PathFrame){ahead, vec3_cross(up, ahead), up};
}
