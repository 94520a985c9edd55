// The layouts of intruder.proto.
#include "proto/codec/layouts/fields.h"

static const Layout course = {
    FIELDS(IntruderCourse, STRUCT(IntruderCourse, position, layout_vec3),
           STRUCT(IntruderCourse, velocity, layout_vec3), NUMBER(IntruderCourse, turn, FINITE),
           NUMBER(IntruderCourse, doubt, SIZE), NUMBER(IntruderCourse, growth, SIZE)),
};

const Layout layout_intruder = {
    FIELDS(Intruder, NUMBER(Intruder, id, POSITIVE), NUMBER(Intruder, time, FINITE),
           MEMBER(Intruder, covariance, .rule = RULE_FINITE, .storage = STORAGE_FIXED),
           MEMBER(Intruder, courses, .layout = &course, .storage = STORAGE_BOUNDED,
                  .count_offset = offsetof(Intruder, count)),
           NUMBER(Intruder, linger, SIZE)),
};
