// The `vehicles` section: what each can do, where it starts and ends, and its cameras.
#include "agent/planning/planner.h"
#include "coordinator/scenario/calibration.h"
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/sections/sections.h"
#include "coordinator/scenario/source.h"
#include "core/base/angle.h"

#define MOST_CAMERAS 16 // on one vehicle

#define BEARING BETWEEN(-360, 360)
#define AIRSPEED BETWEEN(0, FASTEST)
#define MOVING BETWEEN(SMALLEST, FASTEST)
#define ACCELERATION OR_INFINITE(SMALLEST, 1e9)
#define TORSION OR_INFINITE(1e-6, 1e9)

static const char *planner_name(int row)
{
    const Planner *planner = planner_at(row);
    return planner ? planner->name : NULL;
}

static void read_speed(Reader *reader, const Node *node, Performance *limits)
{
    if (!node || node->kind != NODE_MAP) {
        limits->slowest = limits->cruise = limits->fastest = reader_number(reader, node, MOVING, 0);
        return;
    }

    const Node *map = reader_map(reader, node, WORDS("min", "cruise", "max"));
    const Node *min = reader_need(reader, map, "min"), *max = reader_need(reader, map, "max");
    const Node *cruise = node_get(map, "cruise");
    limits->slowest = reader_number(reader, min, AIRSPEED, 0);
    limits->fastest = reader_number(reader, max, MOVING, 0);
    limits->cruise = reader_number(reader, cruise, MOVING, (limits->slowest + limits->fastest) / 2);
    if (limits->slowest > limits->cruise || limits->cruise > limits->fastest)
        reader_fail(reader, reader_culprit(reader_culprit(reader_culprit(node, min), max), cruise),
                    "expected min <= cruise <= max, found %g, %g and %g", limits->slowest,
                    limits->cruise, limits->fastest);
}

static Performance read_performance(Reader *reader, const Node *vehicle)
{
    Performance limits = {0};
    read_speed(reader, reader_need(reader, vehicle, "speed"), &limits);
    limits.turn_radius =
        reader_number(reader, reader_need(reader, vehicle, "turn_radius"), DISTANCE, 0);
    limits.climb_angle = radians(reader_number(reader, node_get(vehicle, "climb_angle"),
                                               BETWEEN(0, 90), limits.turn_radius > 0 ? 15 : 90));
    limits.acceleration = reader_number(reader, node_get(vehicle, "acceleration"), ACCELERATION, 2);
    double torsion = reader_number(reader, node_get(vehicle, "torsion"), TORSION, INFINITY);
    limits.torsion = isinf(torsion) ? 0 : torsion;
    return limits;
}

// Reads the keys that a start and an end share.
static Pose read_pose(Reader *reader, const Node *map, const Performance *limits)
{
    Pose pose;
    pose.position = geometry_read_position(reader, reader_need(reader, map, "position"));
    pose.yaw = yaw_from_heading(reader_number(reader, node_get(map, "heading"), BEARING, NAN));

    const Node *pitch = node_get(map, "pitch");
    pose.pitch = radians(reader_number(reader, pitch, BETWEEN(-90, 90), 0));
    if (map && fabs(pose.pitch) > limits->climb_angle)
        reader_fail(reader, reader_culprit(pitch, node_get(map->parent, "climb_angle")),
                    "the pitch, %g, is steeper than the climb_angle, %g", degrees(pose.pitch),
                    degrees(limits->climb_angle));
    return pose;
}

static Start read_start(Reader *reader, const Node *node, const Performance *limits)
{
    const Node *map =
        reader_map(reader, node, WORDS("position", "heading", "pitch", "speed", "time"));
    Start start = {.pose = read_pose(reader, map, limits)};
    start.time = reader_number(reader, node_get(map, "time"), MOMENT, 0);

    const Node *speed = node_get(map, "speed");
    start.speed = reader_number(reader, speed, AIRSPEED, NAN);
    if (start.speed < limits->slowest || start.speed > limits->fastest)
        reader_fail(reader, speed, "expected a speed within the vehicle's own, %g to %g, found %g",
                    limits->slowest, limits->fastest, start.speed);
    return start;
}

static End read_end(Reader *reader, const Node *node, const Vehicle *vehicle)
{
    const Node *map =
        reader_map(reader, node, WORDS("position", "heading", "pitch", "at", "by", "then"));
    End end = {.present = map != NULL, .pose = read_pose(reader, map, &vehicle->performance)};
    bool exits = reader_choice(reader, node_get(map, "then"), WORDS("hold", "exit")) == 1;
    end.then = exits ? ENDING_EXIT : ENDING_HOLD;

    // A time that is merely too soon is for the planner to report, with the earliest that works.
    const Node *at = node_get(map, "at"), *by = node_get(map, "by");
    end.at = reader_number(reader, at, MOMENT, NAN);
    end.by = reader_number(reader, by, DEADLINE, INFINITY);
    if (end.at > end.by)
        reader_fail(reader, reader_culprit(at, by), "'at', %g, is later than 'by', %g", end.at,
                    end.by);
    if (fmin(end.at, end.by) < vehicle->start.time)
        reader_fail(reader, at ? at : by, "%g is before the vehicle starts, at %g",
                    fmin(end.at, end.by), vehicle->start.time);
    return end;
}

// Reads the resolution, and the field of view or the calibration that gives it.
static void read_optics(Reader *reader, const Node *map, Camera *camera)
{
    const Node *calibration = node_get(map, "calibration");
    const Node *size = reader_tuple(reader, node_get(map, "resolution"), 2, "[width, height]");
    camera->width = (int)reader_integer(reader, node_item(size, 0), 1, CALIBRATION_MOST_PIXELS,
                                        calibration ? 0 : 1280);
    camera->height = (int)reader_integer(reader, node_item(size, 1), 1, CALIBRATION_MOST_PIXELS,
                                         calibration ? 0 : 720);
    camera->fov = radians(reader_number(reader, node_get(map, "fov"), BETWEEN(0.1, 179), 70));
    reader_exclude(reader, map, "fov", "calibration");
    if (!calibration)
        return;

    char *path = source_path_beside(reader->path, reader_text(reader, calibration, ""));
    Error error;
    if (!reader->failed && !calibration_read(path, camera, &error))
        reader_fail(reader, calibration, "%s", error.message);
    free(path);
}

static void read_camera(Reader *reader, const Node *node, CameraArray *cameras)
{
    const Node *map = reader_map(reader, node,
                                 WORDS("tilt", "pan", "fov", "resolution", "rate", "range",
                                       "gimbal", "pixel_noise", "calibration"));
    if (!map)
        return;

    Camera camera = {0};
    camera.tilt = radians(reader_number(reader, node_get(map, "tilt"), BETWEEN(-180, 180), 0));
    camera.pan = radians(reader_number(reader, node_get(map, "pan"), BEARING, 0));
    camera.rate = reader_number(reader, node_get(map, "rate"), BETWEEN(0.01, 1000), 10);
    camera.range = reader_number(reader, node_get(map, "range"), SIZE, 500);
    camera.pixel_noise = reader_number(reader, node_get(map, "pixel_noise"), BETWEEN(0, 1000), 1);
    camera.gimbal = reader_flag(reader, node_get(map, "gimbal"));
    read_optics(reader, map, &camera);
    ARRAY_PUSH(cameras, camera);
}

static void read_cameras(Reader *reader, const Node *vehicle, CameraArray *cameras)
{
    const Node *list = node_get(vehicle, "cameras");
    int count = reader_list(reader, list);
    if (count > 0)
        reader_exclude(reader, vehicle, "camera", "cameras");
    if (count > MOST_CAMERAS)
        reader_fail(reader, list, "more than the limit of %d cameras", MOST_CAMERAS);

    read_camera(reader, node_get(vehicle, "camera"), cameras);
    for (int i = 0; i < count; i++)
        read_camera(reader, node_item(list, i), cameras);
}

// Refuses a vehicle that is outside the scope of its planner's method.
static void check_scope(Reader *reader, const Node *node, const Vehicle *vehicle,
                        const Scenario *scenario)
{
    const Planner *planner = reader->failed ? NULL : planner_find(vehicle->planner);
    Error error;
    if (planner && planner->admits &&
        !planner->admits(vehicle, &scenario->world, scenario->forecast, &error))
        reader_fail(reader, node, "%s cannot plan for %s: it %s", planner->name, vehicle->id,
                    error.message);
}

static Vehicle read_vehicle(Reader *reader, const Node *node, const Scenario *scenario)
{
    const Node *map = reader_map(reader, node,
                                 WORDS("id", "start", "end", "speed", "turn_radius", "climb_angle",
                                       "acceleration", "torsion", "endurance", "planner", "route",
                                       "camera", "cameras", "detector", "real", "uncertainty"));

    Vehicle vehicle = {.id = text_copy(reader_name(reader, reader_need(reader, map, "id"), NULL))};
    vehicle.performance = read_performance(reader, map);
    vehicle.start = read_start(reader, reader_need(reader, map, "start"), &vehicle.performance);
    vehicle.end = read_end(reader, node_get(map, "end"), &vehicle);
    vehicle.endurance = reader_number(reader, node_get(map, "endurance"), DURATION, INFINITY);
    vehicle.planner = text_copy(reader_method(reader, node_get(map, "planner"), planner_name));
    read_cameras(reader, map, &vehicle.cameras);
    section_real(reader, map, &vehicle);
    vehicle.detector = section_detector(reader, map, &vehicle);
    check_scope(reader, node_get(map, "planner"), &vehicle, scenario);
    return vehicle;
}

void section_vehicles(Reader *reader, const Node *node, Scenario *scenario)
{
    int count = reader_entries(reader, node);
    if (node && count == 0)
        reader_fail(reader, node, "expected at least one vehicle");
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&scenario->vehicles, read_vehicle(reader, node_item(node, i), scenario));
}
