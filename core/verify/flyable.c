#include "core/verify/flyable.h"

#include "core/base/angle.h"

#define JOIN_GAP 1e-3   // m between one segment and the next
#define JOIN_ANGLE 1e-4 // rad between them
#define JOIN_SPEED 1e-4 // m/s
#define INSTANT 1e-7    // s; a shorter stretch between knots is a jump

// In still air every limit is at its worst at an end of a piece. In wind the limits vary smoothly
// with the course, and samples this far apart miss a peak by a twentieth of the tolerance at most.
#define SAMPLE_TURN 0.03 // rad
#define STILL_TOLERANCE 1e-6
#define WIND_TOLERANCE 3e-3

typedef struct Limits {
    const Performance *performance;
    Vec3 wind;        // m/s
    double tolerance; // the fraction by which a limit may be passed
} Limits;

static bool exceeds(const Limits *limits, double value, double limit)
{
    return !(value <= limit * (1 + limits->tolerance) + 1e-6);
}

// Checks one moment, given the speed over the ground and its rate of change.
static bool check_moment(const Limits *limits, CurvePoint point, double speed, double rate,
                         Error *error)
{
    const Performance *can = limits->performance;
    Vec3 air = vec3_sub(vec3_scale(point.tangent, speed), limits->wind);
    Vec3 acceleration = vec3_add_scaled(vec3_scale(point.tangent, rate), square(speed), point.bend);
    double airspeed = vec3_length(air);
    if (exceeds(limits, airspeed, can->fastest) || exceeds(limits, can->slowest, airspeed))
        return FAIL(error, "an airspeed of %.3f m/s", airspeed);

    // A vehicle that turns on the spot is limited in its whole acceleration, and climbs by its
    // path.
    if (can->turn_radius == 0 || airspeed == 0) {
        if (exceeds(limits, vec3_length(acceleration), can->acceleration))
            return FAIL(error, "an acceleration of %.3f m/s^2", vec3_length(acceleration));
        return true;
    }

    double along = vec3_dot(acceleration, air) / airspeed;
    if (exceeds(limits, fabs(along), can->acceleration))
        return FAIL(error, "an acceleration of %.3f m/s^2", along);
    double curvature = vec3_length(vec3_cross(air, acceleration)) / (square(airspeed) * airspeed);
    if (exceeds(limits, curvature * can->turn_radius, 1))
        return FAIL(error, "a turn radius of %.3f m", 1 / curvature);
    if (exceeds(limits, fabs(vec3_pitch(air)), can->climb_angle))
        return FAIL(error, "a climb angle of %.2f degrees", degrees(vec3_pitch(air)));
    return true;
}

// Checks the part of one segment that is flown between a knot and the next.
static bool check_piece(const Limits *limits, const Segment *segment, const Knot *knot,
                        Error *error)
{
    double rate = (knot[1].speed - knot->speed) / (knot[1].time - knot->time);
    double from = greatest(knot->distance, segment->offset);
    double to = least(knot[1].distance, segment->offset + segment->length);
    if (to - from < 1e-6 && knot[1].distance - knot->distance >= 1e-6)
        return true;

    double turn = segment_curvature(segment) * greatest(to - from, 0);
    bool steady = vec3_length(limits->wind) == 0;
    int steps = steady ? 1 : 1 + (int)least(turn / SAMPLE_TURN, 1e6);
    for (int i = 0; i <= steps; i++) {
        double distance = from + (to - from) * i / steps;
        double speed =
            sqrt(greatest(square(knot->speed) + 2 * rate * (distance - knot->distance), 0));
        if (!check_moment(limits, segment_point(segment, distance - segment->offset), speed, rate,
                          error))
            return false;
    }
    return true;
}

static bool check_stretch(const Limits *limits, const Path *path, const Knot *knot, Error *error)
{
    double duration = knot[1].time - knot->time;
    double covered = duration * (knot->speed + knot[1].speed) / 2;
    if (!(duration >= 0 && knot->speed >= 0 && knot[1].speed >= 0 &&
          fabs(knot[1].distance - knot->distance - covered) <= JOIN_GAP))
        return FAIL(error, "a speed that does not match the distance flown");
    if (duration < INSTANT) {
        bool jumps = fabs(knot[1].speed - knot->speed) > JOIN_SPEED;
        return !jumps || isinf(limits->performance->acceleration) || FAIL(error, "a jump in speed");
    }

    for (int i = path_find(path, knot->distance); i <= path_find(path, knot[1].distance); i++)
        if (!check_piece(limits, &path->items[i], knot, error))
            return false;
    return true;
}

// Checks that one pose can follow another at a speed.
static bool check_join(const Performance *can, Pose before, Pose after, double speed, Error *error)
{
    if (!(vec3_distance(before.position, after.position) <= JOIN_GAP))
        return FAIL(error, "a gap in the path");
    double angle = vec3_angle_between(vec3_from_angles(before.yaw, before.pitch),
                                      vec3_from_angles(after.yaw, after.pitch));
    bool may_turn = can->turn_radius == 0 && (speed < 10 * JOIN_SPEED || isinf(can->acceleration));
    return angle <= JOIN_ANGLE || may_turn || FAIL(error, "a corner in the path");
}

// Checks the shape of a segment, over the ground, where that is what the limits apply to.
static bool check_shape(const Limits *limits, const Segment *segment, Error *error)
{
    const Performance *can = limits->performance;
    if (segment->length == 0 || (can->turn_radius > 0 && vec3_length(limits->wind) > 0))
        return true;
    if (exceeds(limits, segment_curvature(segment) * can->turn_radius, 1))
        return FAIL(error, "a turn radius of %.3f m", 1 / segment_curvature(segment));
    if (exceeds(limits, segment_steepness(segment), can->climb_angle))
        return FAIL(error, "a climb angle of %.2f degrees", degrees(segment_steepness(segment)));
    return true;
}

static bool check_path(const Limits *limits, const Trajectory *trajectory, Error *error)
{
    const Path *path = &trajectory->path;
    ARRAY_EACH (const Segment, segment, path) {
        double time = trajectory_time_at(trajectory, segment->offset);
        bool joined = segment == path->items ||
                      check_join(limits->performance, segment_pose(segment - 1, segment[-1].length),
                                 segment->start, trajectory_knot_at(trajectory, time).speed, error);
        if (!joined || !check_shape(limits, segment, error))
            return FAIL_WITHIN(error, "at %.2f s", time);
    }
    return true;
}

static bool check_hold(const Limits *limits, const Trajectory *trajectory, Error *error)
{
    Knot first = trajectory_knot_at(trajectory, trajectory->hold_time);
    Knot last = ARRAY_LAST(&trajectory->knots);
    if (first.time == last.time && (last.speed > 0 || limits->performance->slowest > 0))
        return FAIL(error, "a hover that the vehicle cannot make");
    if (first.time == last.time)
        return check_moment(limits, (CurvePoint){0}, 0, 0, error);
    if (fabs(first.speed - last.speed) > JOIN_SPEED)
        return FAIL(error, "a jump in speed");
    return check_join(limits->performance, path_end(&trajectory->path),
                      path_pose(&trajectory->path, first.distance), last.speed, error);
}

bool flyable(const Trajectory *trajectory, const Performance *performance, Vec3 wind, Error *error)
{
    const KnotArray *knots = &trajectory->knots;
    if (knots->count == 0 || trajectory->path.count == 0 || knots->items[0].distance != 0 ||
        !(fabs(ARRAY_LAST(knots).distance - path_length(&trajectory->path)) <= JOIN_GAP))
        return FAIL(error, "a speed profile that does not span the path");

    Limits limits = {performance, wind, vec3_length(wind) > 0 ? WIND_TOLERANCE : STILL_TOLERANCE};
    if (!check_path(&limits, trajectory, error))
        return false;
    for (int i = 0; i + 1 < knots->count; i++)
        if (!check_stretch(&limits, &trajectory->path, &knots->items[i], error))
            return FAIL_WITHIN(error, "at %.2f s", knots->items[i].time);
    if (trajectory->ending == ENDING_HOLD && !check_hold(&limits, trajectory, error))
        return FAIL_WITHIN(error, "in the hold");
    return true;
}
