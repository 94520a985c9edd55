// An example of every kind of message, for a census of three vehicles and two targets.
#pragma once

#include "proto/message.h"

/// Everything that the example messages borrow.
typedef struct Parts {
    Segment segments[2];
    Knot knots[2];
    Vec2 triangle[3];
    Obstacle obstacle;
    Traffic traffic;
    Camera camera;
    Vehicle vehicle;
    Target target;
    Errand order[2];
    Visit visit;
    Skip skip;
    Sighting sighting;
    TrackReport track;
    Sample sample;
    Post post;
    Flown flown;
    Report report;
} Parts;

#define BORROW(first, count)                                                                       \
    {                                                                                              \
        first, count, count                                                                        \
    }

static inline Trajectory trajectory_of(Parts *parts)
{
    return (Trajectory){BORROW(parts->segments, 2), BORROW(parts->knots, 2), ENDING_HOLD, 5};
}

static inline void fill(Parts *parts)
{
    *parts = (Parts){
        .segments =
            {{.start.position = {0, -0.0, 50}, .length = 100},
             {.start.position = {100, 0, 50}, .length = 200, .turn = 0.1 / 3, .offset = 100}},
        .knots = {{0, 0, 20}, {15, 300, 20}},
        .triangle = {{0, 0}, {9, 0}, {0, 9}},
        .obstacle = {"</script>",
                     SHAPE_PRISM,
                     BORROW(parts->triangle, 3),
                     {4, 4, 0},
                     7,
                     -INFINITY,
                     30,
                     -INFINITY,
                     INFINITY},
        .traffic = {.id = "heli", .radius = 80, .trajectory = trajectory_of(parts)},
        .camera = {.tilt = 0.5,
                   .pan = 0.1,
                   .fov = 1.2,
                   .width = 1280,
                   .height = 720,
                   .rate = 10,
                   .range = 500,
                   .pixel_noise = 1},
        .vehicle = {"a,\"b",
                    {{{1, 2, 3}, NAN, 0}, NAN, 4},
                    {true, {{5, 6, 7}, 1, 0}, NAN, INFINITY, ENDING_EXIT},
                    {15, 20, 25, 40, 0.2, INFINITY, 0.25},
                    INFINITY,
                    "auto",
                    .cameras = BORROW(&parts->camera, 1)},
        .target = {.id = "t",
                   .position = {8, 9, 0},
                   .radius = 10,
                   .value = 100,
                   .decay = 0.001,
                   .closes = INFINITY,
                   .required = true},
        .order = {{.target = 1}, {.target = 0}},
        .visit = {.target = 1, .vehicle = 2, .time = 12.5, .quality = 0.5},
        .skip = {0, "too far"},
        .sighting = {.time = 1,
                     .vehicle = 2,
                     .trail = 7,
                     .rays[SIDE_BOTTOM] = {0, 1, 0},
                     .cut[SIDE_TOP] = true,
                     .range = 500},
        .track = {.vehicle = 1, .track = 4, .covariance = {1, 2, 3, 4, 5, 6}, .base = -INFINITY},
        .sample = {0.1, {1, 2, 3}, {4, 5, 6}, .speed = 20},
    };
}

static inline Message example(MessageKind kind, Parts *parts)
{
    fill(parts);
    Airspace airspace = {BORROW(parts->triangle, 3), 30, INFINITY, {50, 15, true}, 10};
    World world = {.airspace = airspace,
                   .obstacles = BORROW(&parts->obstacle, 1),
                   .traffic = BORROW(&parts->traffic, 1)};
    Conditions conditions = {{3, 0, 0}, false, 1, 2, 3, 4, 5};
    Truth truth = {MODEL_KINEMATIC,          INFINITY, {1, 2, 0}, 1, 2, 3, 4, 0.9, 0.5,
                   .hidden = world.obstacles};
    Plan plan = {.trajectory = trajectory_of(parts),
                 .visits = BORROW(&parts->visit, 1),
                 .skips = BORROW(&parts->skip, 1),
                 .arrival = NAN,
                 .finish = 5};
    parts->post = (Post){2, 250, parts->vehicle.cameras};
    Subject subject = {1, true, 30, 29.5, {4, 5, 0}, {1, -1, 0}, {1, 0, 0, 2, 0, 3}};
    parts->flown = (Flown){3, 2.5, plan};
    parts->report = (Report){REPORT_STUCK, 3, 1, NULL, 0.5, 7, 2};
    Recap recap = {.version = 9,
                   .first_target = 1,
                   .targets = BORROW(&parts->target, 1),
                   .task = {BORROW(parts->order, 2), .arrive_at = NAN},
                   .flown = BORROW(&parts->flown, 1)};
    const Message examples[MESSAGE_KIND_COUNT] = {
        {MESSAGE_BRIEFING, .briefing = {2, UINT64_MAX, parts->vehicle, conditions, 1, world,
                                        BORROW(&parts->target, 1)}},
        {MESSAGE_PERCEPTION_BRIEFING,
         .perception_briefing = {1, parts->vehicle.cameras, conditions, world, 3}},
        {MESSAGE_SETUP, .setup = {7, BORROW(&parts->vehicle, 1), world, truth, 0.1}},
        {MESSAGE_ASSIGNMENT, .assignment = {{BORROW(parts->order, 2), NAN, true}, true, 2, 5}},
        {MESSAGE_PROPOSAL, .proposal = {3, 9, 1.5, 2.5, true, plan}},
        {MESSAGE_REFUSAL, .refusal = {"no path", NAN, -1, true, 2}},
        {MESSAGE_VERDICT, .verdict = {3, false, 2}},
        {MESSAGE_CONFIRMATION, .confirmation = {3, true}},
        {MESSAGE_RESERVED,
         .reserved = {10, {.vehicle = 2, .serial = 3, .trajectory = plan.trajectory}}},
        {MESSAGE_RELEASED, .released = {11, 2, 1}},
        {MESSAGE_HAZARD_NOTICE, .hazard_notice = {{.id = 1, .base = -INFINITY, .top = 90}}},
        {MESSAGE_REPORT, .report = parts->report},
        {.kind = MESSAGE_LAUNCH},
        {.kind = MESSAGE_STOP},
        {MESSAGE_FRAME, .frame = {.time = 1, .count = 2, .detections[1].pixels[SIDE_TOP] = {3, 4}}},
        {MESSAGE_SIGHTINGS, .sightings = BORROW(&parts->sighting, 1)},
        {MESSAGE_TRACK_REPORTS, .track_reports = BORROW(&parts->track, 1)},
        {MESSAGE_SAMPLES, .samples = {2, BORROW(&parts->sample, 1)}},
        {MESSAGE_INCIDENT, .incident = {INCIDENT_LOSE, 30, 2, .target = -1}},
        {MESSAGE_TARGET_NOTICE, .target_notice = {parts->target, 1}},
        {MESSAGE_WITHDRAWAL, .withdrawal = {1}},
        {.kind = MESSAGE_INTRUDERS},
        {MESSAGE_WATCH_ORDER, .watch_order = {{"boat", {1, 2, 0}, 20, 300, 2, INFINITY, true},
                                              BORROW(&parts->post, 1),
                                              subject}},
        {MESSAGE_SUBJECT, .subject = subject},
        {MESSAGE_GREETING, .greeting = {true, recap.flown, 4, 2, BORROW(&parts->report, 1)}},
        {MESSAGE_RECAP, .recap = recap},
        {MESSAGE_NOTE, .note = {recap, BORROW(&parts->report, 1), true, false, true, true}},
        {.kind = MESSAGE_INQUIRY},
        {MESSAGE_OVERVIEW,
         .overview = {"town", MISSION_FLYING, 12.5, .done = 1, 2, 3, recap.hazards}},
        {MESSAGE_ORDER, .order = {7, ORDER_HOLD, "a"}},
        {MESSAGE_RULING, .ruling = {DECISION_ACCEPTED, "a is to hold"}},
        {MESSAGE_DIRECTIVE, .directive = {2, ORDER_RECALL}},
    };
    return examples[kind];
}
