// The layouts of watch.proto.
#include "proto/codec/layouts/fields.h"

static const Layout task = {
    FIELDS(WatchTask, PLAIN(WatchTask, id), STRUCT(WatchTask, cue, layout_vec3),
           NUMBER(WatchTask, from, FINITE), NUMBER(WatchTask, until, FINITE),
           NUMBER(WatchTask, vehicles, POSITIVE), NUMBER(WatchTask, comm_range, LIMIT),
           PLAIN(WatchTask, required)),
};

const Layout layout_subject = {
    FIELDS(Subject, NUMBER(Subject, watch, SIZE), PLAIN(Subject, found),
           NUMBER(Subject, time, FINITE), NUMBER(Subject, seen, FINITE),
           STRUCT(Subject, position, layout_vec3), STRUCT(Subject, velocity, layout_vec3),
           MEMBER(Subject, covariance, .rule = RULE_FINITE, .storage = STORAGE_FIXED)),
};

static const Layout post = {
    FIELDS(Post, NUMBER(Post, vehicle, VEHICLE), NUMBER(Post, leave, FINITE),
           STRUCTS(Post, cameras, layout_camera)),
};

const Layout layout_watch_order = {
    FIELDS(WatchOrder, STRUCT(WatchOrder, task, task), STRUCTS(WatchOrder, team, post),
           STRUCT(WatchOrder, subject, layout_subject)),
};
