#include "core/verify/flyable.h"

#include "core/base/angle.h"

#define JOIN_GAP 1e-3   // m between one segment and the next
#define JOIN_ANGLE 1e-4 // rad between them
#define JOIN_SPEED 1e-4 // m/s
#define SLIVER 1e-6     // m of a segment that are a rounding error
#define INSTANT 1e-7    // s; a shorter stretch between knots is a jump

// In still air the limits are at their worst at an end of a piece, unless it both turns and pulls.
// Otherwise they vary smoothly with the velocity through the air, which is sampled whenever it may
// have changed by this fraction, and at every stride of a polynomial: a peak is then missed by much
// less than the tolerance in wind.
#define SAMPLE_CHANGE 0.03
#define CRAWL 0.1        // m/s; lower airspeeds are sampled no more finely
#define MOST_SAMPLES 1e6 // in one piece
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

// The speed at a distance along the path, under a constant rate of change since a knot.
static double speed_at(const Knot *knot, double rate, double distance)
{
    return sqrt(greatest(square(knot->speed) + 2 * rate * (distance - knot->distance), 0));
}

// Whether the limits are at their worst at the ends of a piece. The shape of a polynomial has been
// checked already, which in still air leaves only the acceleration of a multirotor.
static bool ends_suffice(const Limits *limits, const Segment *segment, double rate, double speed)
{
    const Performance *can = limits->performance;
    if (vec3_length(limits->wind) > 0)
        return false;
    if (!segment_is_polynomial(segment))
        return segment->turn * segment->pull == 0;
    return can->turn_radius > 0 ||
           hypot(rate, segment_curvature(segment) * square(speed)) <= can->acceleration;
}

// Checks the part of one segment that is flown between a knot and the next.
static bool check_piece(const Limits *limits, const Segment *segment, const Knot *knot,
                        Error *error)
{
    double rate = (knot[1].speed - knot->speed) / (knot[1].time - knot->time);
    double from = greatest(knot->distance, segment->offset);
    double to = least(knot[1].distance, segment->offset + segment->length);
    double curvature = segment_curvature(segment);

    // A sliver that rounding leaves beside a knot does not count, unless it hides a corner.
    if (to - from < SLIVER && knot[1].distance - knot->distance >= SLIVER &&
        curvature * (to - from) <= JOIN_ANGLE)
        return true;

    double first = speed_at(knot, rate, from);
    double last = speed_at(knot, rate, to);
    double duration = first + last > 0 ? 2 * greatest(to - from, 0) / (first + last) : 0;
    double hardest = fabs(rate) + curvature * square(greatest(first, last));
    bool sampled = !ends_suffice(limits, segment, rate, greatest(first, last));
    double time = 0;
    while (true) {
        double speed = greatest(first + rate * time, 0);
        double distance = from - segment->offset + time * (first + speed) / 2;
        CurvePoint point = segment_point(segment, distance);
        if (!check_moment(limits, point, speed, rate, error))
            return false;
        if (!(time < duration))
            return true;
        double airspeed = vec3_distance(vec3_scale(point.tangent, speed), limits->wind);
        double step = sampled ? least(SAMPLE_CHANGE * greatest(airspeed, CRAWL) / hardest,
                                      segment_stride(segment, distance) / greatest(first, last))
                              : duration;
        time = least(time + greatest(step, duration / MOST_SAMPLES), duration);
    }
}

static bool check_stretch(const Limits *limits, const Path *path, const Knot *knot, Error *error)
{
    double duration = knot[1].time - knot->time;
    double covered = duration * (knot->speed + knot[1].speed) / 2;
    if (!(duration >= 0 && knot->speed >= 0 && knot[1].speed >= 0 &&
          fabs(knot[1].distance - knot->distance - covered) <= JOIN_GAP))
        return FAIL(error, "a speed that does not match the distance flown");
    if (duration < INSTANT) {
        if (covered > JOIN_GAP)
            return FAIL(error, "a jump in position");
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

// Whether a segment is made of numbers, stays upright, and starts `offset` metres along its path.
static bool is_sound(const Segment *segment, double offset)
{
    Vec3 end = segment_pose(segment, segment->length).position;
    return isfinite(vec3_length(end)) && segment->length >= 0 &&
           fabs(segment->offset - offset) <= SLIVER &&
           segment_steepness(segment) <= PI / 2 + JOIN_ANGLE;
}

static bool check_path(const Limits *limits, const Trajectory *trajectory, Error *error)
{
    const Path *path = &trajectory->path;
    ARRAY_EACH (const Segment, segment, path) {
        double time = trajectory_time_at(trajectory, segment->offset);
        if (!is_sound(segment,
                      segment == path->items ? 0 : segment[-1].offset + segment[-1].length))
            return FAIL(error, "at %.2f s: a malformed segment", time);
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
    if (!(trajectory->hold_time >= trajectory_start_time(trajectory) - INSTANT &&
          isfinite(trajectory->hold_time)))
        return FAIL(error, "a start outside the trajectory");

    // A lap so short that it would pass for closed, whatever its shape, is a hover.
    Knot first = trajectory_knot_at(trajectory, trajectory->hold_time);
    Knot last = ARRAY_LAST(&trajectory->knots);
    bool hovers = last.distance - first.distance <= 2 * JOIN_GAP;
    if (hovers && (last.speed > 0 || limits->performance->slowest > 0))
        return FAIL(error, "a hover that the vehicle cannot make");
    if (hovers)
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
        !isfinite(knots->items[0].time) ||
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
