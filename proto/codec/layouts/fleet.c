// The layouts of fleet.proto.
#include "proto/codec/finish.h"
#include "proto/codec/layouts/fields.h"

static const Layout lens = {
    FIELDS(Lens, PLAIN(Lens, model), STRUCT(Lens, focal, layout_vec2),
           STRUCT(Lens, center, layout_vec2), NUMBER(Lens, skew, FINITE),
           MEMBER(Lens, coefficients, .rule = RULE_FINITE, .storage = STORAGE_FIXED)),
    .finish = finish_lens,
};

const Layout layout_camera = {
    FIELDS(Camera, NUMBER(Camera, tilt, FINITE), NUMBER(Camera, pan, FINITE),
           NUMBER(Camera, fov, POSITIVE), NUMBER(Camera, width, POSITIVE),
           NUMBER(Camera, height, POSITIVE), NUMBER(Camera, rate, POSITIVE),
           NUMBER(Camera, range, LIMIT), NUMBER(Camera, pixel_noise, SIZE), PLAIN(Camera, gimbal),
           STRUCT(Camera, lens, lens)),
};

static const Layout performance = {
    FIELDS(Performance, NUMBER(Performance, slowest, SIZE), NUMBER(Performance, cruise, POSITIVE),
           NUMBER(Performance, fastest, POSITIVE), NUMBER(Performance, turn_radius, SIZE),
           NUMBER(Performance, climb_angle, SIZE), NUMBER(Performance, acceleration, LIMIT),
           NUMBER(Performance, torsion, SIZE)),
    .finish = finish_performance,
};

static const Layout start = {
    FIELDS(Start, STRUCT(Start, pose, layout_free_pose), NUMBER(Start, speed, OPTIONAL),
           NUMBER(Start, time, FINITE)),
};

static const Layout end = {
    FIELDS(End, PLAIN(End, present), STRUCT(End, pose, layout_free_pose), NUMBER(End, at, OPTIONAL),
           NUMBER(End, by, BOUND), PLAIN(End, then)),
};

const Layout layout_vehicle = {
    FIELDS(Vehicle, PLAIN(Vehicle, id), STRUCT(Vehicle, start, start), STRUCT(Vehicle, end, end),
           STRUCT(Vehicle, performance, performance), NUMBER(Vehicle, endurance, LIMIT),
           PLAIN(Vehicle, planner), STRUCTS(Vehicle, cameras, layout_camera),
           PLAIN(Vehicle, routed),
           MEMBER(Vehicle, route, .rule = RULE_TARGET, .storage = STORAGE_ARRAY),
           PLAIN(Vehicle, real)),
};

static const Layout sensing = {
    FIELDS(Sensing, PLAIN(Sensing, present), STRUCT(Sensing, range, layout_interval),
           STRUCT(Sensing, normal, layout_vec3), NUMBER(Sensing, incidence, SIZE),
           NUMBER(Sensing, fov, SIZE), NUMBER(Sensing, image_speed, LIMIT)),
};

static const Layout strip = {
    FIELDS(Strip, PLAIN(Strip, present), NUMBER(Strip, search, SIZE),
           STRUCT(Strip, far_end, layout_vec3), NUMBER(Strip, width, SIZE),
           NUMBER(Strip, altitude, FINITE)),
};

const Layout layout_target = {
    FIELDS(Target, PLAIN(Target, id), STRUCT(Target, position, layout_vec3),
           NUMBER(Target, radius, SIZE), NUMBER(Target, value, FINITE),
           NUMBER(Target, decay, FINITE), NUMBER(Target, opens, FINITE),
           NUMBER(Target, closes, BOUND), PLAIN(Target, required), NUMBER(Target, dwell, SIZE),
           NUMBER(Target, leg, SIZE), STRUCT(Target, sensing, sensing),
           NUMBER(Target, partners, SIZE), NUMBER(Target, view_angle, SIZE),
           MEMBER(Target, after, .rule = RULE_TARGET, .storage = STORAGE_ARRAY),
           STRUCT(Target, strip, strip)),
};

static const Layout pass = {
    FIELDS(Pass, STRUCT(Pass, entry, layout_free_pose), NUMBER(Pass, turn, FINITE),
           NUMBER(Pass, length, SIZE), NUMBER(Pass, airspeed, SIZE), NUMBER(Pass, lead, SIZE),
           NUMBER(Pass, duration, SIZE), NUMBER(Pass, quality, FRACTION)),
};

static const Layout errand = {
    FIELDS(Errand, NUMBER(Errand, target, TARGET), STRUCT(Errand, window, layout_interval),
           PLAIN(Errand, chosen), STRUCT(Errand, pass, pass)),
};

const Layout layout_task = {
    FIELDS(Task, STRUCTS(Task, errands, errand), NUMBER(Task, arrive_at, OPTIONAL),
           PLAIN(Task, hurry)),
};

static const Layout visit = {
    FIELDS(Visit, NUMBER(Visit, target, TARGET), NUMBER(Visit, vehicle, VEHICLE),
           NUMBER(Visit, time, FINITE), NUMBER(Visit, quality, FRACTION),
           STRUCT(Visit, pass, layout_interval)),
};

static const Layout skip = {
    FIELDS(Skip, NUMBER(Skip, target, TARGET), PLAIN(Skip, reason)),
};

const Layout layout_plan = {
    FIELDS(Plan, STRUCT(Plan, trajectory, layout_trajectory), STRUCTS(Plan, visits, visit),
           STRUCTS(Plan, skips, skip), NUMBER(Plan, arrival, OPTIONAL),
           NUMBER(Plan, finish, FINITE), STRUCTS(Plan, speed_intervals, layout_interval),
           NUMBER(Plan, since, FINITE), PLAIN(Plan, note)),
    .finish = finish_plan,
};

const Layout layout_reservation = {
    FIELDS(Reservation, NUMBER(Reservation, vehicle, VEHICLE),
           NUMBER(Reservation, serial, POSITIVE), NUMBER(Reservation, margin, SIZE),
           STRUCT(Reservation, trajectory, layout_trajectory)),
    .finish = finish_reservation,
};

const Layout layout_attitude = {
    FIELDS(Attitude, NUMBER(Attitude, yaw, FINITE), NUMBER(Attitude, pitch, FINITE),
           NUMBER(Attitude, roll, FINITE)),
};

const Layout layout_sample = {
    FIELDS(Sample, NUMBER(Sample, time, FINITE), STRUCT(Sample, position, layout_vec3),
           STRUCT(Sample, attitude, layout_attitude), NUMBER(Sample, speed, FINITE),
           PLAIN(Sample, authority)),
};
