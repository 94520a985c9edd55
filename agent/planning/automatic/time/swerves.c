#include "agent/planning/automatic/time/swerves.h"

#include "agent/planning/shape/reshape.h"
#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/pace.h"
#include "agent/planning/timing/schedule.h"
#include "agent/planning/timing/vacancy.h"

#define TIGHT_SPAN 6   // scales on each side of a swerve, where the longest one is blocked
#define LEAST_RISE 1.0 // m; a swerve that the floor or the ceiling cuts to less is not tried
#define APEX_SAMPLES 16

// The sizes of the swerves, in distances to keep from what is met.
static const double SIZES[] = {0.3, 0.7, 1.1, 1.6, 2.4, 4};

// Their directions, as shares to the left and up. The right comes first, as in the rules of the
// air.
static const Vec2 DIRECTIONS[] = {{-1, 0},     {1, 0},     {0, 1},       {0, -1},
                                  {-0.7, 0.7}, {0.7, 0.7}, {-0.7, -0.7}, {0.7, -0.7}};

// The sizes to the left that are tried with a change of speed.
static const double SHIFTS[] = {0, -1, 1};

typedef enum Trial {
    TRIAL_CLEAR,
    TRIAL_FAILED,
    TRIAL_LATE, // and so is any larger swerve that way
} Trial;

typedef struct Fan {
    const Leg *leg;
    Agility agility;
    Path path;    // that is swerved from
    double at;    // m along it, the point that is moved
    double start; // m along it, before which a multirotor has not stopped
    double apex;  // m along it, where it is furthest from its chord; NAN if it is all but straight
    Trajectory *trial;
} Fan;

// Where a path goes furthest out of its way, if that is by more than some metres.
static double find_apex(const Path *path, double least_bow)
{
    Vec2 from = vec3_xy(path->items[0].start.position);
    Vec2 across = vec2_left(vec2_unit(vec2_sub(vec3_xy(path_end(path).position), from)));
    double apex = NAN;
    for (int i = 1; i < APEX_SAMPLES; i++) {
        double at = path_length(path) * i / APEX_SAMPLES;
        double bow = fabs(vec2_dot(vec2_sub(vec3_xy(path_pose(path, at).position), from), across));
        if (bow > least_bow) {
            least_bow = bow;
            apex = at;
        }
    }
    return apex;
}

// Whether traffic is over a point at a time. It saves laying a swerve through there.
static bool is_taken(const Leg *leg, Vec3 point, double time)
{
    double vacant;
    Setback ignored;
    return !vacancy_first(&leg->surroundings.space, point, (Interval){time, time}, &vacant,
                          &ignored);
}

static bool is_open(const Fan *fan, Swerve swerve)
{
    return swerve.at > swerve.span.low &&
           reshape_swerve(&fan->path, swerve, fan->agility, &fan->trial->path) &&
           leg_is_clear(fan->leg, &fan->trial->path);
}

// Lays a swerve that is clear of what stands still. It takes the whole path if it can; or else it
// is made where the path already rounds something, or over a short part.
static bool lay(const Fan *fan, Swerve swerve)
{
    double length = path_length(&fan->path);
    double half = TIGHT_SPAN * leg_scale(fan->leg);
    Swerve bowed = swerve;
    swerve.span = bowed.span = (Interval){fan->start, length};
    bowed.at = fan->apex;
    if (is_open(fan, swerve) || is_open(fan, bowed))
        return true;
    swerve.span =
        (Interval){greatest(swerve.at - half, fan->start), least(swerve.at + half, length)};
    return is_open(fan, swerve);
}

// Times a swerve by speed alone, and checks it against all that moves.
static Trial try_swerve(const Fan *fan, Swerve swerve, Tactics tactics)
{
    const Leg *leg = fan->leg;
    double spare;
    Setback setback;
    if (!lay(fan, swerve))
        return TRIAL_FAILED;
    if (!schedule_speed(leg, tactics, fan->trial, &spare, &setback))
        return setback.cause == CAUSE_LATE ? TRIAL_LATE : TRIAL_FAILED;
    bool clear = leg_ends_at_speed(leg, fan->trial) &&
                 !verifier_meets(&leg->surroundings, fan->trial, leg->from.time);
    return clear ? TRIAL_CLEAR : TRIAL_FAILED;
}

// Tries each size in each direction, at a steady speed. Failing all, says whether any was late.
static Trial try_steady(const Fan *fan, double reach, double time)
{
    const Leg *leg = fan->leg;
    Pose middle = path_pose(&fan->path, fan->at);
    Vec2 left = vec2_left(vec2_from_angle(middle.yaw));
    Interval altitudes = leg->surroundings.space.altitudes;
    bool spent[COUNT_OF(DIRECTIONS)] = {0};
    bool late = false;
    for (int i = 0; i < COUNT_OF(SIZES) * COUNT_OF(DIRECTIONS); i++) {
        int way = i % COUNT_OF(DIRECTIONS);
        Vec2 step = vec2_scale(DIRECTIONS[way], SIZES[i / COUNT_OF(DIRECTIONS)] * reach);
        double up =
            clamp(step.y, altitudes.low - middle.position.z, altitudes.high - middle.position.z);
        if (spent[way] || (step.y != 0 && fabs(up) < LEAST_RISE))
            continue;
        Vec3 place = vec3_add(middle.position, vec3_at(vec2_scale(left, step.x), up));
        Swerve swerve = {.at = fan->at, .left = step.x, .up = up};
        Trial trial =
            is_taken(leg, place, time) ? TRIAL_FAILED : try_swerve(fan, swerve, (Tactics){0});
        if (trial == TRIAL_CLEAR)
            return trial;
        late |= trial == TRIAL_LATE;
        spent[way] = trial == TRIAL_LATE || (step.x == 0 && up != step.y);
    }
    return late ? TRIAL_LATE : TRIAL_FAILED;
}

// What converges at a shallow angle follows a swerve, so an aeroplane also hangs back or races on.
static bool try_unsteady(const Fan *fan, double reach)
{
    const Envelope *envelope = &fan->leg->envelope;
    if (envelope->hovers || envelope->slowest == envelope->fastest)
        return false;
    for (int i = 0; i < 2 * COUNT_OF(SHIFTS); i++) {
        Tactics tactics = {.early_distance = fan->at,
                           .early_airspeed = i % 2 ? envelope->fastest : envelope->slowest};
        Swerve swerve = {.at = fan->at, .left = SHIFTS[i / 2] * reach};
        if (try_swerve(fan, swerve, tactics) == TRIAL_CLEAR)
            return true;
    }
    return false;
}

bool swerves_round(const Leg *leg, Agility agility, Conflict conflict, Trajectory *trajectory,
                   Setback *setback)
{
    Fan fan = {.leg = leg, .agility = agility, .trial = trajectory};
    ARRAY_ASSIGN(&fan.path, &trajectory->path);
    fan.apex = find_apex(&fan.path, conflict.reach / 2);
    if (leg->envelope.hovers && agility.radius == 0 && leg->from.speed > 0)
        fan.start = pace_braking(&leg->envelope, leg->from).length;

    // The two are closest a little after they first come too close.
    double met = trajectory_knot_at(trajectory, conflict.time).distance;
    fan.at = least(met + conflict.reach / 2, (met + path_length(&fan.path)) / 2);
    Trial steady = try_steady(&fan, conflict.reach, trajectory_time_at(trajectory, fan.at));
    bool found = steady == TRIAL_CLEAR || try_unsteady(&fan, conflict.reach);
    ARRAY_FREE(&fan.path);
    if (found)
        return true;
    deconflict_setback(conflict, setback);
    if (steady == TRIAL_LATE)
        setback->cause = CAUSE_LATE;
    return false;
}
