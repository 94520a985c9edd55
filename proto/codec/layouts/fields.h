// What layouts are written with, and those that one file of the schema takes from another.
#pragma once

#include "proto/codec/form.h"

// Each layout is a list of these. A field has the name of its member of `Type`, unless it is
// RENAMED: protobuf-c keeps the name `base` for itself.
#define RENAMED(text, Type, member, ...)                                                           \
    {                                                                                              \
        .name = text, .offset = offsetof(Type, member), .size = sizeof(((Type *)0)->member),       \
        __VA_ARGS__                                                                                \
    }
#define MEMBER(Type, member, ...) RENAMED(#member, Type, member, __VA_ARGS__)
#define PLAIN(Type, member) MEMBER(Type, member, .rule = RULE_ANY)
#define NUMBER(Type, member, name) MEMBER(Type, member, .rule = RULE_##name)
#define STRUCT(Type, member, name) MEMBER(Type, member, .layout = &name)
#define STRUCTS(Type, member, name) MEMBER(Type, member, .layout = &name, .storage = STORAGE_ARRAY)

// The start of a layout's initialiser.
#define FIELDS(Type, ...)                                                                          \
    .size = sizeof(Type), .fields = (const Field[]){__VA_ARGS__},                                  \
    .count = COUNT_OF(((const Field[]){__VA_ARGS__}))

// geometry.proto
extern const Layout layout_vec2, layout_vec3, layout_free_pose, layout_interval, layout_trajectory;

// world.proto
extern const Layout layout_world, layout_conditions, layout_incident, layout_truth;

// fleet.proto
extern const Layout layout_camera, layout_vehicle, layout_target, layout_task, layout_plan,
    layout_reservation, layout_attitude, layout_sample;

// sensing.proto
extern const Layout layout_frame, layout_sighting;

// hazard.proto
extern const Layout layout_track_report, layout_hazard;

// intruder.proto
extern const Layout layout_intruder;

// watch.proto
extern const Layout layout_subject, layout_watch_order;

// report.proto and rejoin.proto
extern const Layout layout_report, layout_greeting, layout_recap, layout_note;

// order.proto
extern const Layout layout_order, layout_ruling, layout_directive, layout_overview;
