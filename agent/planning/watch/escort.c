#include "agent/planning/watch/escort.h"

#include "core/base/angle.h"

#define SHARED_USE 0.65 // of the acceleration, for each of two components at right angles
#define GENTLE 2.0      // m/s^2 at most: a multirotor leans to accelerate, and its cameras with it
#define CLOSING 0.3     // 1/s: the speed at which it closes on its place, for each metre off
#define CRAWL 0.6       // m/s, below which it would rather stand
#define STEEPEST 0.7    // rad; yaw means little on a steeper path
#define TOP_USE 0.98    // of the greatest speed, which in a wind varies round a curve
#define EFFORT 0.003    // the cost of a metre flown against the subject's own motion

// The places that are tried: rad round the subject from where it is, and multiples of the radius.
static const double SHIFTS[] = {0, 0.2, -0.2, 0.5, -0.5, 1, -1, 1.7, -1.7, PI};
static const double SPREADS[] = {1, 1.5, 0.5};

// A multirotor on its way.
typedef struct Rotor {
    const Envelope *envelope;
    double rate; // m/s^2, along its path or across it
    Pose pose;
    double speed; // m/s over the ground
} Rotor;

static double top_speed(const Rotor *rotor, double yaw, double pitch)
{
    const Envelope *envelope = rotor->envelope;
    return TOP_USE *
           wind_ground_speed(envelope->wind, vec3_from_angles(yaw, pitch), envelope->fastest);
}

// Flies for a while towards a wanted velocity. One that lies behind takes a stop, and a fresh
// start.
static Segment steer(Rotor *rotor, Vec3 wanted, double duration)
{
    Pose *pose = &rotor->pose;
    double steepest = least(TOP_USE * rotor->envelope->agility.climb, STEEPEST);
    double yaw = vec2_angle(vec3_xy(wanted)),
           pitch = clamp(vec3_pitch(wanted), -steepest, steepest);
    if (rotor->speed == 0)
        *pose = (Pose){pose->position, yaw, pitch};
    Vec2 error = {angle_signed(yaw - pose->yaw), pitch - pose->pitch};
    bool turns = vec2_length(error) < PI / 2 && fabs(pose->pitch) <= STEEPEST + 1e-6;
    double speed = turns ? vec3_length(wanted) * cos(vec2_length(error)) : 0;
    speed = speed < CRAWL ? 0
                          : least(speed, least(top_speed(rotor, yaw, pitch),
                                               top_speed(rotor, pose->yaw, pose->pitch)));
    speed =
        clamp(speed, rotor->speed - rotor->rate * duration, rotor->speed + rotor->rate * duration);

    Segment segment = {.start = *pose, .length = duration * (rotor->speed + speed) / 2};
    double fastest = greatest(speed, rotor->speed);
    if (turns && speed > 0) {
        double most = rotor->rate * segment.length / square(fastest);
        Vec2 turn = vec2_scale(vec2_unit(error), least(vec2_length(error), most));
        if (TOP_USE * fastest <= top_speed(rotor, pose->yaw + turn.x, pose->pitch + turn.y)) {
            segment.turn = turn.x / segment.length;
            segment.pull = turn.y / segment.length;
        }
    }
    *pose = segment_pose(&segment, segment.length);
    rotor->speed = speed;
    return segment;
}

// Flies to a place that is `offset` from the focus, and keeps it. Returns the cost.
static double roll_out(const Appraisal *appraisal, Vec2 offset, double altitude,
                       Trajectory *trajectory)
{
    const Leg *leg = appraisal->leg;
    Rotor rotor = {&leg->envelope, least(SHARED_USE * leg->envelope.acceleration, GENTLE),
                   leg->from.pose, leg->from.speed};
    trajectory->path.count = trajectory->knots.count = 0;
    trajectory->ending = ENDING_EXIT;
    ARRAY_PUSH(&trajectory->knots, (Knot){leg->from.time, 0, rotor.speed});

    double cost = 0;
    for (int moment = 1; moment < MOMENTS; moment++) {
        const Vec3 *point = &appraisal->points[moment - 1];
        Vec3 from = rotor.pose.position, moved = vec3_at(vec3_xy(vec3_sub(point[1], *point)), 0);
        Vec3 gap = vec3_sub(vec3_at(vec2_add(vec3_xy(*point), offset), altitude), from);
        double closing = least(CLOSING * vec3_length(gap), sqrt(rotor.rate * vec3_length(gap)));
        Vec3 wanted =
            vec3_add_scaled(vec3_scale(moved, 1 / appraisal->interval), closing, vec3_unit(gap));
        path_append(&trajectory->path, steer(&rotor, wanted, appraisal->interval));
        ARRAY_PUSH(&trajectory->knots, (Knot){leg->from.time + moment * appraisal->interval,
                                              path_length(&trajectory->path), rotor.speed});

        Vec3 to = rotor.pose.position;
        cost += appraisal_cost(appraisal, moment, from, to, (Stance){0}) +
                appraisal_shadow(appraisal, moment, to) +
                EFFORT * vec3_distance(vec3_sub(to, from), moved);
    }
    return cost;
}

bool escort_plan(const Appraisal *appraisal, double altitude, Trajectory *trajectory)
{
    const Leg *leg = appraisal->leg;
    double bearing = vec2_angle(vec3_xy(vec3_sub(leg->from.pose.position, appraisal->points[0])));
    double lowest = INFINITY;
    Trajectory tried = {0};
    for (int i = 0; i < COUNT_OF(SHIFTS) * COUNT_OF(SPREADS); i++) {
        // Right overhead there is room for only one.
        double spread = SPREADS[i / COUNT_OF(SHIFTS)];
        double radius =
            spread * greatest(appraisal->station.radius,
                              spread > 1
                                  ? leg->surroundings.space.world->airspace.separation.horizontal
                                  : 0);
        Vec2 offset = vec2_scale(vec2_from_angle(bearing + SHIFTS[i % COUNT_OF(SHIFTS)]), radius);
        double cost = roll_out(appraisal, offset, altitude, &tried);
        if (cost < lowest && leg_is_clear(leg, &tried.path)) {
            trajectory_assign(trajectory, &tried);
            lowest = cost;
        }
    }
    trajectory_free(&tried);
    return isfinite(lowest);
}
