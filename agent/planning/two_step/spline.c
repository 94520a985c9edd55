#include "agent/planning/two_step/spline.h"

#define LEAD 4.0 // radii from a way point within which the spline returns to a long line

// Appends the pseudo points between two way points, and the second of those.
static void append_way(Spline *spline, Pose from, Pose to, double radius, Random *random)
{
    // About a third of the way along spaces the control points evenly.
    double length = least(vec3_distance(from.position, to.position), 2 * LEAD * radius);
    double further = length * random_uniform(random, 0.3, 0.36);
    double back = length * random_uniform(random, 0.3, 0.36);
    Vec3 leaving = vec3_from_angles(from.yaw, from.pitch);
    Vec3 arriving = vec3_from_angles(to.yaw, to.pitch);
    ARRAY_PUSH(spline, (Control){.point = vec3_add_scaled(from.position, further, leaving),
                                 .role = CONTROL_FURTHER});
    ARRAY_PUSH(spline, (Control){.point = vec3_add_scaled(to.position, -back, arriving),
                                 .role = CONTROL_BACK});
    ARRAY_PUSH(spline, (Control){.point = to.position, .role = CONTROL_WAY});
}

void spline_through(const PoseArray *poses, double radius, Random *random, Spline *spline)
{
    Pose last = poses->items[0];
    spline->count = 0;
    ARRAY_PUSH(spline, (Control){.point = last.position, .role = CONTROL_WAY});
    for (int i = 1; i < poses->count; i++) {
        // A long line gets a way point near each end, or one in the middle if it is not so long.
        Segment line = segment_line(last.position, poses->items[i].position, last.yaw);
        double lead = LEAD * radius;
        int extra = line.length > 2.5 * lead ? 2 : line.length > 1.3 * lead;
        for (int j = 0; j < extra; j++) {
            double along = extra == 1 ? line.length / 2 : j == 0 ? lead : line.length - lead;
            Pose pose = segment_pose(&line, along);
            append_way(spline, last, pose, radius, random);
            last = pose;
        }
        append_way(spline, last, poses->items[i], radius, random);
        last = poses->items[i];
    }
}

int spline_span_count(const Spline *spline)
{
    return spline->count - SPLINE_DEGREE;
}

// The first (0) or second (1) inner Bezier point of a span. They divide an edge of the control
// polygon as the knots do: in thirds, but for the knots that are repeated at the ends.
static Vec3 inner_point(const Spline *spline, int span, int which)
{
    double before = span > 0;
    double after = span < spline_span_count(spline) - 1;
    return vec3_lerp(spline->items[span + 1].point, spline->items[span + 2].point,
                     (before + which) / (before + 1 + after));
}

// Where a span starts, which is where the one before it ends.
static Vec3 junction(const Spline *spline, int span)
{
    if (span == 0)
        return spline->items[0].point;
    if (span == spline_span_count(spline))
        return ARRAY_LAST(spline).point;
    return vec3_lerp(inner_point(spline, span - 1, 1), inner_point(spline, span, 0), 0.5);
}

Bezier spline_span(const Spline *spline, int index)
{
    return (Bezier){.count = SPLINE_DEGREE + 1,
                    .control = {junction(spline, index), inner_point(spline, index, 0),
                                inner_point(spline, index, 1), junction(spline, index + 1)}};
}
