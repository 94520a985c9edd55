#include "proto/codec/layouts.h"

#include "proto/codec/finish.h"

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

static void release_world(void *value)
{
    world_free(value);
}

// geometry.proto

static const Layout vec2 = {
    FIELDS(Vec2, NUMBER(Vec2, x, FINITE), NUMBER(Vec2, y, FINITE)),
};

static const Layout vec3 = {
    FIELDS(Vec3, NUMBER(Vec3, x, FINITE), NUMBER(Vec3, y, FINITE), NUMBER(Vec3, z, FINITE)),
};

static const Layout pose = {
    FIELDS(Pose, STRUCT(Pose, position, vec3), NUMBER(Pose, yaw, FINITE),
           NUMBER(Pose, pitch, FINITE)),
};

static const Layout free_pose = {
    FIELDS(Pose, STRUCT(Pose, position, vec3), NUMBER(Pose, yaw, OPTIONAL),
           NUMBER(Pose, pitch, FINITE)),
};

static const Layout segment = {
    FIELDS(Segment, STRUCT(Segment, start, pose), NUMBER(Segment, length, SIZE),
           NUMBER(Segment, turn, FINITE), NUMBER(Segment, pull, FINITE),
           NUMBER(Segment, offset, SIZE), PLAIN(Segment, manoeuvre),
           RENAMED("control", Segment, polynomial.curve.control, .layout = &vec3,
                   .storage = STORAGE_BOUNDED,
                   .count_offset = offsetof(Segment, polynomial.curve.count)),
           RENAMED("first", Segment, polynomial.from, .rule = RULE_FRACTION),
           RENAMED("last", Segment, polynomial.to, .rule = RULE_FRACTION)),
    .finish = finish_segment,
};

static const Layout interval = {
    FIELDS(Interval, NUMBER(Interval, low, FINITE), NUMBER(Interval, high, BOUND)),
};

static const Layout knot = {
    FIELDS(Knot, NUMBER(Knot, time, FINITE), NUMBER(Knot, distance, FINITE),
           NUMBER(Knot, speed, FINITE)),
};

static const Layout trajectory = {
    FIELDS(Trajectory, STRUCTS(Trajectory, path, segment), STRUCTS(Trajectory, knots, knot),
           PLAIN(Trajectory, ending), NUMBER(Trajectory, hold_time, ANY)),
    .finish = finish_trajectory,
};

// world.proto

static const Layout obstacle = {
    FIELDS(Obstacle, PLAIN(Obstacle, id), PLAIN(Obstacle, shape),
           STRUCTS(Obstacle, footprint, vec2), STRUCT(Obstacle, center, vec3),
           NUMBER(Obstacle, radius, SIZE), RENAMED("bottom", Obstacle, base, .rule = RULE_BOUND),
           NUMBER(Obstacle, top, BOUND), NUMBER(Obstacle, since, BOUND),
           NUMBER(Obstacle, until, BOUND)),
    .finish = finish_obstacle,
};

static const Layout separation = {
    FIELDS(Separation, NUMBER(Separation, horizontal, LIMIT), NUMBER(Separation, vertical, LIMIT),
           PLAIN(Separation, layered)),
};

static const Layout airspace = {
    FIELDS(Airspace, STRUCTS(Airspace, boundary, vec2), NUMBER(Airspace, floor, BOUND),
           NUMBER(Airspace, ceiling, BOUND), STRUCT(Airspace, separation, separation),
           NUMBER(Airspace, clearance, SIZE)),
    .finish = finish_airspace,
};

static const Layout traffic = {
    FIELDS(Traffic, PLAIN(Traffic, id), NUMBER(Traffic, radius, SIZE),
           STRUCT(Traffic, trajectory, trajectory)),
};

static const Layout world = {
    FIELDS(World, STRUCT(World, airspace, airspace), STRUCTS(World, obstacles, obstacle),
           STRUCTS(World, traffic, traffic)),
    .finish = finish_world,
    .release = release_world,
};

static const Layout conditions = {
    FIELDS(Conditions, STRUCT(Conditions, forecast, vec3), PLAIN(Conditions, exact),
           NUMBER(Conditions, wind_error, SIZE), NUMBER(Conditions, gust, SIZE),
           NUMBER(Conditions, position_sigma, SIZE), NUMBER(Conditions, attitude_sigma, SIZE),
           NUMBER(Conditions, drift, LIMIT)),
};

static const Layout incident = {
    FIELDS(Incident, PLAIN(Incident, kind), NUMBER(Incident, time, SIZE),
           NUMBER(Incident, vehicle, VEHICLE_OR_NONE), NUMBER(Incident, target, TARGET_OR_NONE)),
    .finish = finish_incident,
};

static const Layout truth = {
    FIELDS(Truth, PLAIN(Truth, model), NUMBER(Truth, duration, LIMIT), STRUCT(Truth, wind, vec3),
           NUMBER(Truth, gust, SIZE), NUMBER(Truth, position_sigma, SIZE),
           NUMBER(Truth, attitude_sigma, SIZE), NUMBER(Truth, drift, LIMIT),
           NUMBER(Truth, detection_probability, FRACTION), NUMBER(Truth, clutter, SIZE),
           STRUCTS(Truth, hidden, obstacle), STRUCTS(Truth, incidents, incident)),
};

// fleet.proto

static const Layout camera = {
    FIELDS(Camera, NUMBER(Camera, tilt, FINITE), NUMBER(Camera, pan, FINITE),
           NUMBER(Camera, fov, POSITIVE), NUMBER(Camera, width, POSITIVE),
           NUMBER(Camera, height, POSITIVE), NUMBER(Camera, rate, POSITIVE),
           NUMBER(Camera, range, LIMIT), NUMBER(Camera, pixel_noise, SIZE), PLAIN(Camera, gimbal)),
};

static const Layout performance = {
    FIELDS(Performance, NUMBER(Performance, slowest, SIZE), NUMBER(Performance, cruise, POSITIVE),
           NUMBER(Performance, fastest, POSITIVE), NUMBER(Performance, turn_radius, SIZE),
           NUMBER(Performance, climb_angle, SIZE), NUMBER(Performance, acceleration, LIMIT),
           NUMBER(Performance, torsion, SIZE)),
    .finish = finish_performance,
};

static const Layout start = {
    FIELDS(Start, STRUCT(Start, pose, free_pose), NUMBER(Start, speed, OPTIONAL),
           NUMBER(Start, time, FINITE)),
};

static const Layout end = {
    FIELDS(End, PLAIN(End, present), STRUCT(End, pose, free_pose), NUMBER(End, at, OPTIONAL),
           NUMBER(End, by, BOUND), PLAIN(End, then)),
};

static const Layout vehicle = {
    FIELDS(Vehicle, PLAIN(Vehicle, id), STRUCT(Vehicle, start, start), STRUCT(Vehicle, end, end),
           STRUCT(Vehicle, performance, performance), NUMBER(Vehicle, endurance, LIMIT),
           PLAIN(Vehicle, planner), STRUCTS(Vehicle, cameras, camera), PLAIN(Vehicle, routed),
           MEMBER(Vehicle, route, .rule = RULE_TARGET, .storage = STORAGE_ARRAY)),
};

static const Layout sensing = {
    FIELDS(Sensing, PLAIN(Sensing, present), STRUCT(Sensing, range, interval),
           STRUCT(Sensing, normal, vec3), NUMBER(Sensing, incidence, SIZE),
           NUMBER(Sensing, fov, SIZE), NUMBER(Sensing, image_speed, LIMIT)),
};

static const Layout strip = {
    FIELDS(Strip, PLAIN(Strip, present), NUMBER(Strip, search, SIZE), STRUCT(Strip, far_end, vec3),
           NUMBER(Strip, width, SIZE), NUMBER(Strip, altitude, FINITE)),
};

static const Layout target = {
    FIELDS(Target, PLAIN(Target, id), STRUCT(Target, position, vec3), NUMBER(Target, radius, SIZE),
           NUMBER(Target, value, FINITE), NUMBER(Target, decay, FINITE),
           NUMBER(Target, opens, FINITE), NUMBER(Target, closes, BOUND), PLAIN(Target, required),
           NUMBER(Target, dwell, SIZE), NUMBER(Target, leg, SIZE), STRUCT(Target, sensing, sensing),
           NUMBER(Target, partners, SIZE), NUMBER(Target, view_angle, SIZE),
           MEMBER(Target, after, .rule = RULE_TARGET, .storage = STORAGE_ARRAY),
           STRUCT(Target, strip, strip)),
};

static const Layout pass = {
    FIELDS(Pass, STRUCT(Pass, entry, free_pose), NUMBER(Pass, turn, FINITE),
           NUMBER(Pass, length, SIZE), NUMBER(Pass, airspeed, SIZE), NUMBER(Pass, lead, SIZE),
           NUMBER(Pass, duration, SIZE), NUMBER(Pass, quality, FRACTION)),
};

static const Layout errand = {
    FIELDS(Errand, NUMBER(Errand, target, TARGET), STRUCT(Errand, window, interval),
           PLAIN(Errand, chosen), STRUCT(Errand, pass, pass)),
};

static const Layout task = {
    FIELDS(Task, STRUCTS(Task, errands, errand), NUMBER(Task, arrive_at, OPTIONAL),
           PLAIN(Task, hurry)),
};

static const Layout visit = {
    FIELDS(Visit, NUMBER(Visit, target, TARGET), NUMBER(Visit, vehicle, VEHICLE),
           NUMBER(Visit, time, FINITE), NUMBER(Visit, quality, FRACTION),
           STRUCT(Visit, pass, interval)),
};

static const Layout skip = {
    FIELDS(Skip, NUMBER(Skip, target, TARGET), PLAIN(Skip, reason)),
};

static const Layout plan = {
    FIELDS(Plan, STRUCT(Plan, trajectory, trajectory), STRUCTS(Plan, visits, visit),
           STRUCTS(Plan, skips, skip), NUMBER(Plan, arrival, OPTIONAL),
           NUMBER(Plan, finish, FINITE), STRUCTS(Plan, speed_intervals, interval),
           NUMBER(Plan, since, FINITE), PLAIN(Plan, note)),
};

static const Layout reservation = {
    FIELDS(Reservation, NUMBER(Reservation, vehicle, VEHICLE),
           NUMBER(Reservation, serial, POSITIVE), NUMBER(Reservation, margin, SIZE),
           STRUCT(Reservation, trajectory, trajectory)),
    .finish = finish_reservation,
};

static const Layout attitude = {
    FIELDS(Attitude, NUMBER(Attitude, yaw, FINITE), NUMBER(Attitude, pitch, FINITE),
           NUMBER(Attitude, roll, FINITE)),
};

static const Layout sample = {
    FIELDS(Sample, NUMBER(Sample, time, FINITE), STRUCT(Sample, position, vec3),
           STRUCT(Sample, attitude, attitude), NUMBER(Sample, speed, FINITE)),
};

// sensing.proto

static const Layout detection = {
    FIELDS(Detection, MEMBER(Detection, pixels, .layout = &vec2, .storage = STORAGE_FIXED),
           MEMBER(Detection, cut, .storage = STORAGE_FIXED)),
};

static const Layout frame = {
    FIELDS(Frame, NUMBER(Frame, time, FINITE), NUMBER(Frame, camera, SIZE),
           STRUCT(Frame, position, vec3), STRUCT(Frame, attitude, attitude),
           MEMBER(Frame, detections, .layout = &detection, .storage = STORAGE_BOUNDED,
                  .count_offset = offsetof(Frame, count))),
};

static const Layout sighting = {
    FIELDS(Sighting, NUMBER(Sighting, time, FINITE), NUMBER(Sighting, vehicle, VEHICLE),
           NUMBER(Sighting, trail, POSITIVE), STRUCT(Sighting, origin, vec3),
           MEMBER(Sighting, rays, .layout = &vec3, .storage = STORAGE_FIXED),
           MEMBER(Sighting, cut, .storage = STORAGE_FIXED), NUMBER(Sighting, pixel_sigma, SIZE),
           NUMBER(Sighting, attitude_sigma, SIZE), NUMBER(Sighting, position_sigma, SIZE),
           NUMBER(Sighting, drift, LIMIT), NUMBER(Sighting, range, LIMIT)),
};

static const Layout track_report = {
    FIELDS(TrackReport, NUMBER(TrackReport, time, FINITE), NUMBER(TrackReport, vehicle, VEHICLE),
           NUMBER(TrackReport, track, POSITIVE), NUMBER(TrackReport, sightings, SIZE),
           STRUCT(TrackReport, position, vec3), STRUCT(TrackReport, velocity, vec3),
           MEMBER(TrackReport, covariance, .rule = RULE_FINITE, .storage = STORAGE_FIXED),
           NUMBER(TrackReport, radius, SIZE), NUMBER(TrackReport, doubt, SIZE),
           RENAMED("bottom", TrackReport, base, .rule = RULE_BOUND),
           NUMBER(TrackReport, top, BOUND)),
};

static const Layout hazard = {
    FIELDS(Hazard, NUMBER(Hazard, id, POSITIVE), STRUCT(Hazard, center, vec2),
           NUMBER(Hazard, radius, SIZE), NUMBER(Hazard, doubt, SIZE),
           RENAMED("bottom", Hazard, base, .rule = RULE_BOUND), NUMBER(Hazard, top, BOUND)),
};

// message.proto

static const Layout briefing = {
    FIELDS(Briefing, NUMBER(Briefing, index, VEHICLE), PLAIN(Briefing, seed),
           STRUCT(Briefing, vehicle, vehicle), STRUCT(Briefing, conditions, conditions),
           NUMBER(Briefing, time_tolerance, LIMIT), STRUCT(Briefing, world, world),
           STRUCTS(Briefing, targets, target)),
};

static const Layout perception_briefing = {
    FIELDS(PerceptionBriefing, NUMBER(PerceptionBriefing, index, VEHICLE),
           STRUCTS(PerceptionBriefing, cameras, camera),
           STRUCT(PerceptionBriefing, conditions, conditions),
           STRUCT(PerceptionBriefing, airspace, airspace),
           NUMBER(PerceptionBriefing, fleet_size, POSITIVE)),
};

static const Layout setup = {
    FIELDS(Setup, PLAIN(Setup, seed), STRUCTS(Setup, vehicles, vehicle),
           STRUCT(Setup, world, world), STRUCT(Setup, truth, truth),
           NUMBER(Setup, interval, POSITIVE)),
};

static const Layout assignment = {
    FIELDS(Assignment, STRUCT(Assignment, task, task), PLAIN(Assignment, probe)),
};

static const Layout proposal = {
    FIELDS(Proposal, NUMBER(Proposal, serial, SIZE), NUMBER(Proposal, basis, SIZE),
           NUMBER(Proposal, switch_time, FINITE), NUMBER(Proposal, margin, SIZE),
           PLAIN(Proposal, emergency), STRUCT(Proposal, plan, plan)),
};

static const Layout refusal = {
    FIELDS(Refusal, PLAIN(Refusal, reason), NUMBER(Refusal, earliest, OPTIONAL),
           NUMBER(Refusal, target, TARGET_OR_NONE), PLAIN(Refusal, crowded)),
};

static const Layout verdict = {
    FIELDS(Verdict, NUMBER(Verdict, serial, SIZE), PLAIN(Verdict, accepted),
           NUMBER(Verdict, blocker, VEHICLE_OR_NONE)),
};

static const Layout confirmation = {
    FIELDS(Confirmation, NUMBER(Confirmation, serial, SIZE), PLAIN(Confirmation, switched)),
};

static const Layout reserved = {
    FIELDS(Reserved, NUMBER(Reserved, version, SIZE), STRUCT(Reserved, reservation, reservation)),
};

static const Layout released = {
    FIELDS(Released, NUMBER(Released, version, SIZE), NUMBER(Released, vehicle, VEHICLE),
           NUMBER(Released, serial, POSITIVE)),
};

static const Layout hazard_notice = {
    FIELDS(HazardNotice, STRUCT(HazardNotice, hazard, hazard)),
};

static const Layout target_notice = {
    FIELDS(TargetNotice, STRUCT(TargetNotice, target, target)),
};

static const Layout withdrawal = {
    FIELDS(Withdrawal, NUMBER(Withdrawal, target, TARGET)),
};

static const Layout report = {
    FIELDS(Report, PLAIN(Report, kind), NUMBER(Report, time, FINITE),
           NUMBER(Report, target, TARGET_OR_NONE), PLAIN(Report, text),
           NUMBER(Report, quality, FRACTION)),
};

static const Layout samples = {
    FIELDS(Samples, NUMBER(Samples, vehicle, VEHICLE), STRUCTS(Samples, flight, sample)),
};

// These two are nothing but an array, which is their one field.
static const Layout sightings = {
    FIELDS(SightingArray,
           {"sightings", 0, sizeof(SightingArray), .layout = &sighting, .storage = STORAGE_ARRAY}),
};

static const Layout track_reports = {
    FIELDS(TrackReportArray, {"reports", 0, sizeof(TrackReportArray), .layout = &track_report,
                              .storage = STORAGE_ARRAY}),
};

static const Layout nothing = {0};

const Layout *layout_of(MessageKind kind)
{
    static const Layout *const layouts[MESSAGE_KIND_COUNT] = {
        [MESSAGE_BRIEFING] = &briefing,
        [MESSAGE_PERCEPTION_BRIEFING] = &perception_briefing,
        [MESSAGE_SETUP] = &setup,
        [MESSAGE_ASSIGNMENT] = &assignment,
        [MESSAGE_PROPOSAL] = &proposal,
        [MESSAGE_REFUSAL] = &refusal,
        [MESSAGE_VERDICT] = &verdict,
        [MESSAGE_CONFIRMATION] = &confirmation,
        [MESSAGE_RESERVED] = &reserved,
        [MESSAGE_RELEASED] = &released,
        [MESSAGE_HAZARD_NOTICE] = &hazard_notice,
        [MESSAGE_REPORT] = &report,
        [MESSAGE_LAUNCH] = &nothing,
        [MESSAGE_STOP] = &nothing,
        [MESSAGE_FRAME] = &frame,
        [MESSAGE_SIGHTINGS] = &sightings,
        [MESSAGE_TRACK_REPORTS] = &track_reports,
        [MESSAGE_SAMPLES] = &samples,
        [MESSAGE_INCIDENT] = &incident,
        [MESSAGE_TARGET_NOTICE] = &target_notice,
        [MESSAGE_WITHDRAWAL] = &withdrawal,
    };
    return layouts[kind];
}
