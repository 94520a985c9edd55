#include "agent/planning/sensing/flyby.h"

#include "agent/planning/shape/bypass.h"
#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"

#define STRIDE 0.12            // rad that the course or the line of sight turns between two checks
#define MOST_STRIDES 400       // in a visit, however close to the target it comes
#define ROW_GUARD (2.5 * TICK) // s, so that the rows on both sides of a visit lie on the pass
#define SETTLING_LAGS 4.0      // of guidance, for the bank or the yaw to settle after a turn
#define PREVIEW_LAGS 2.0       // of guidance, by which it starts the next turn early
#define FACING_LENGTH 1.0      // m that a multirotor flies to face the way it will look

/// The time that a pass lasts on either side of its visit.
typedef struct Guard {
    double before, after; // s
} Guard;

Watch viewing_in_the_open(const Viewing *viewing)
{
    Watch watch = viewing->watch;
    watch.world = NULL;
    watch.extra = (ObstacleArray){0};
    return watch;
}

void viewing_refuse(Viewing *viewing, Flaw flaw)
{
    if (flaw > viewing->refusal.flaw)
        viewing->refusal.flaw = flaw;
}

static double ground_speed(const Envelope *envelope, const Flyby *flyby, double yaw)
{
    return wind_ground_speed(envelope->wind, vec3_at(vec2_from_angle(yaw), 0), flyby->airspeed);
}

// The state at a pose of the flyby. An aeroplane points into its airflow, and at a steady airspeed
// all of its acceleration is across that.
static Vantage vantage_at(const Envelope *envelope, const Flyby *flyby, Pose pose)
{
    Vantage vantage = {.position = pose.position, .attitude.yaw = pose.yaw};
    if (flyby->airspeed == 0)
        return vantage;

    Vec3 course = vec3_at(vec2_from_angle(pose.yaw), 0);
    double speed = wind_ground_speed(envelope->wind, course, flyby->airspeed);
    vantage.velocity = vec3_scale(course, speed);
    Vec3 air = vec3_sub(vantage.velocity, envelope->wind);
    double swing = flyby->turn * square(speed) / vec3_dot(air, course);
    double leftward = swing * vec2_length(vec3_xy(air));
    vantage.attitude =
        (Attitude){vec2_angle(vec3_xy(air)), vec3_pitch(air), -atan(leftward / GRAVITY)};
    vantage.spin.z = swing;
    return vantage;
}

Vantage flyby_vantage(const Envelope *envelope, const Flyby *flyby)
{
    return vantage_at(envelope, flyby, flyby->middle);
}

// The pose at a distance from the middle, which is negative before it.
static Pose pose_at(const Flyby *flyby, double distance)
{
    double half = flyby->turn * distance / 2;
    double chord = half != 0 ? distance * sin(half) / half : distance;
    Vec3 along = vec3_at(vec2_from_angle(flyby->middle.yaw + half), 0);
    return (Pose){vec3_add_scaled(flyby->middle.position, chord, along),
                  flyby->middle.yaw + 2 * half, 0};
}

// Where the vehicle is `time` after it was at `distance`, by the midpoint rule.
static double distance_after(const Envelope *envelope, const Flyby *flyby, double distance,
                             double time)
{
    if (flyby->airspeed == 0)
        return distance;
    int steps = 1 + (int)(fabs(flyby->turn * flyby->airspeed * time) / STRIDE);
    double step = time / steps;
    for (int i = 0; i < steps; i++) {
        double yaw = flyby->middle.yaw + flyby->turn * distance;
        yaw += flyby->turn * ground_speed(envelope, flyby, yaw) * step / 2;
        distance += ground_speed(envelope, flyby, yaw) * step;
    }
    return distance;
}

static bool accept(Viewing *viewing, Glimpse glimpse)
{
    viewing_refuse(viewing, glimpse.flaw);
    if (glimpse.blocker)
        viewing->refusal.blocker = glimpse.blocker;
    return glimpse.flaw == FLAW_NONE;
}

// Checks the conditions at steps along the part that is flown during the visit, and sets their mean
// quality. A second lap is the same as the first.
static bool stays_in_view(Viewing *viewing, const Flyby *flyby, Interval part, double *quality)
{
    double length = least(part.high - part.low, TAU / fabs(flyby->turn));
    double range = vec3_distance(flyby->middle.position, viewing->watch.target->position);
    double bending = greatest(fabs(flyby->turn), 1 / greatest(range, 1));
    int steps = (int)least(ceil(viewing->fineness * length * bending / STRIDE), MOST_STRIDES);
    double stride = steps > 0 ? length / steps : 0;

    // Leave room for what happens between two steps. Start with the ends, which fail most often.
    Watch watch = viewing_in_the_open(viewing);
    watch.room.position += square(stride) * bending / 4;
    *quality = 0;
    for (int i = 0; i <= steps; i++) {
        Pose pose = pose_at(flyby, part.low + stride * (i == 0 ? steps : i - 1));
        Glimpse glimpse = sensing_glimpse(&watch, flyby->camera,
                                          vantage_at(viewing->viewer.envelope, flyby, pose));
        if (!accept(viewing, glimpse))
            return false;
        *quality += glimpse.quality / (steps + 1);
    }

    // The cones of sight overlap, so that not even a mast can slip between them.
    watch = viewing->watch;
    watch.room.position += stride / 2;
    for (int i = 0; i <= steps && watch.target->sensing.present; i++) {
        const Obstacle *blocker =
            sensing_blocker(&watch, pose_at(flyby, part.low + stride * i).position);
        if (blocker)
            return accept(viewing, (Glimpse){.flaw = FLAW_BLOCKED, .blocker = blocker});
    }
    return true;
}

static bool needs_aim(const Viewing *viewing, const Flyby *flyby)
{
    const Watch *watch = &viewing->watch;
    return watch->target->sensing.present && !watch->cameras->items[flyby->camera].gimbal;
}

static Guard guard_of(const Viewing *viewing, const Flyby *flyby)
{
    const Envelope *envelope = viewing->viewer.envelope;
    bool settles = envelope->margin > 0 && needs_aim(viewing, flyby);
    double lag = settles ? response_of(&viewing->viewer.vehicle->performance).lag + TICK : 0;
    return (Guard){ROW_GUARD + SETTLING_LAGS * lag, ROW_GUARD + PREVIEW_LAGS * lag};
}

// A hover. With a camera to aim, the vehicle comes to it along a short line, from rest to rest.
static Pass hover_pass(const Viewing *viewing, const Flyby *flyby)
{
    const Envelope *envelope = viewing->viewer.envelope;
    double dwell = viewing->watch.target->dwell;
    if (!needs_aim(viewing, flyby))
        return (Pass){.entry = {flyby->middle.position, NAN, 0}, .duration = dwell};

    Guard guard = guard_of(viewing, flyby);
    double speed =
        wind_ground_speed(envelope->wind, vec3_from_angles(flyby->middle.yaw, 0), envelope->cruise);
    speed = least(speed, sqrt(FACING_LENGTH * envelope->acceleration));
    double lead = FACING_LENGTH / speed + speed / envelope->acceleration + guard.before;
    return (Pass){.entry = pose_at(flyby, -FACING_LENGTH),
                  .length = FACING_LENGTH,
                  .airspeed = envelope->cruise,
                  .lead = lead,
                  .duration = lead + dwell + guard.after};
}

static Pass flying_pass(const Viewing *viewing, const Flyby *flyby, Interval part)
{
    const Envelope *envelope = viewing->viewer.envelope;
    Guard guard = guard_of(viewing, flyby);
    double entry = distance_after(envelope, flyby, part.low, -guard.before);
    return (Pass){.entry = pose_at(flyby, entry),
                  .turn = flyby->turn,
                  .length = distance_after(envelope, flyby, part.high, guard.after) - entry,
                  .airspeed = flyby->airspeed,
                  .lead = guard.before,
                  .duration = guard.before + viewing->watch.target->dwell + guard.after};
}

static bool is_flyable(Viewing *viewing, const Pass *pass)
{
    const Space *space = viewing->viewer.space;
    Segment segment = pass_segment(pass);
    Breach breach = pass->length > 0 ? clearance_of_path(space, &(Path){&segment, 1, 1}, 0)
                                     : clearance_of_point(space, pass->entry.position);
    if (breach.barrier != BARRIER_NONE) {
        viewing->refusal.breach = breach;
        return false;
    }

    Leg leg = {.surroundings.space = *space, .envelope = *viewing->viewer.envelope};
    if (bypass_can_fly_on(&leg, steer_reversed(pass->entry), PI) &&
        bypass_can_fly_on(&leg, pass_exit(pass), PI))
        return true;
    viewing->refusal.cornered = true;
    return false;
}

bool flyby_prove(Viewing *viewing, const Flyby *flyby, Pass *pass)
{
    const Envelope *envelope = viewing->viewer.envelope;
    double half = viewing->watch.target->dwell / 2;
    Interval part = {distance_after(envelope, flyby, 0, -half),
                     distance_after(envelope, flyby, 0, half)};
    double quality = 0;
    if (!stays_in_view(viewing, flyby, part, &quality))
        return false;
    *pass = flyby->airspeed > 0 ? flying_pass(viewing, flyby, part) : hover_pass(viewing, flyby);
    pass->quality = least(quality, 1);
    return is_flyable(viewing, pass);
}
