// The layouts of geometry.proto.
#include "proto/codec/finish.h"
#include "proto/codec/layouts/fields.h"

const Layout layout_vec2 = {
    FIELDS(Vec2, NUMBER(Vec2, x, FINITE), NUMBER(Vec2, y, FINITE)),
};

const Layout layout_vec3 = {
    FIELDS(Vec3, NUMBER(Vec3, x, FINITE), NUMBER(Vec3, y, FINITE), NUMBER(Vec3, z, FINITE)),
};

static const Layout pose = {
    FIELDS(Pose, STRUCT(Pose, position, layout_vec3), NUMBER(Pose, yaw, FINITE),
           NUMBER(Pose, pitch, FINITE)),
};

const Layout layout_free_pose = {
    FIELDS(Pose, STRUCT(Pose, position, layout_vec3), NUMBER(Pose, yaw, OPTIONAL),
           NUMBER(Pose, pitch, FINITE)),
};

static const Layout segment = {
    FIELDS(Segment, STRUCT(Segment, start, pose), NUMBER(Segment, length, SIZE),
           NUMBER(Segment, turn, FINITE), NUMBER(Segment, pull, FINITE),
           NUMBER(Segment, offset, SIZE), PLAIN(Segment, manoeuvre),
           RENAMED("control", Segment, polynomial.curve.control, .layout = &layout_vec3,
                   .storage = STORAGE_BOUNDED,
                   .count_offset = offsetof(Segment, polynomial.curve.count)),
           RENAMED("first", Segment, polynomial.from, .rule = RULE_FRACTION),
           RENAMED("last", Segment, polynomial.to, .rule = RULE_FRACTION)),
    .finish = finish_segment,
};

const Layout layout_interval = {
    FIELDS(Interval, NUMBER(Interval, low, FINITE), NUMBER(Interval, high, BOUND)),
};

static const Layout knot = {
    FIELDS(Knot, NUMBER(Knot, time, FINITE), NUMBER(Knot, distance, FINITE),
           NUMBER(Knot, speed, FINITE)),
};

const Layout layout_trajectory = {
    FIELDS(Trajectory, STRUCTS(Trajectory, path, segment), STRUCTS(Trajectory, knots, knot),
           PLAIN(Trajectory, ending), NUMBER(Trajectory, hold_time, ANY)),
    .finish = finish_trajectory,
};
