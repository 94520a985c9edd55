#include "agent/planning/timing/refit.h"

#include "agent/planning/timing/way.h"
#include "core/base/angle.h"
#include "core/base/root.h"

#define CLOSE 8      // turn radii; poses that are further apart have no gap
#define FREE_YAWS 72 // tried at an end whose yaw is free

// A way being fitted to a time.
typedef struct Refit {
    const Leg *leg;
    Pace pace;
    Pose from, to;
    double goal; // s, when to arrive
    Way way;
    Trajectory *trajectory;
} Refit;

static int way_count(const Refit *refit)
{
    const Leg *leg = refit->leg;
    double distance = vec2_distance(vec3_xy(refit->from.position), vec3_xy(refit->to.position));
    if (distance >= CLOSE * leg->envelope.agility.radius)
        return 0;
    return WAY_KINDS * (leg->any_start_yaw || leg->any_end_yaw ? FREE_YAWS : 1);
}

// Makes one of the ways. Free yaws turn ever further from the given ones, to each side in turn.
static bool choose_way(Refit *refit, int index)
{
    const Leg *leg = refit->leg;
    int fan = index / WAY_KINDS;
    int steps = fan % 2 ? (fan + 1) / 2 : -fan / 2;
    Pose from = refit->from;
    Pose to = refit->to;
    from.yaw -= leg->any_start_yaw ? TAU * steps / FREE_YAWS : 0;
    to.yaw += leg->any_end_yaw ? TAU * steps / FREE_YAWS : 0;
    return way_make(from, to, leg->envelope.agility, index % WAY_KINDS, &refit->way);
}

// The arrival by the way, drawn out by an amount. One too short for its climb takes no time.
static double arrival(Refit *refit, double amount, double airspeed)
{
    if (!way_path(&refit->way, amount, &refit->trajectory->path))
        return refit->pace.time;
    Pace pace = refit->pace;
    pace.airspeed = airspeed;
    pace_path(refit->trajectory, &refit->leg->envelope, pace);
    return trajectory_last_time(refit->trajectory);
}

static double lateness_by_speed(double airspeed, void *context)
{
    Refit *refit = context;
    return arrival(refit, 0, airspeed) - refit->goal;
}

static double lateness_by_amount(double amount, void *context)
{
    Refit *refit = context;
    return arrival(refit, amount, refit->pace.airspeed) - refit->goal;
}

// Whether the way, as it was last flown, exists and is clear.
static bool is_clear(const Refit *refit)
{
    const Path *path = &refit->trajectory->path;
    return path->count > 0 && leg_is_clear(refit->leg, path);
}

// Flies the way as it is at a speed to match, or else draws it out, at the slowest speed or, for a
// climb that needs more track than that leaves time for, at the fastest.
static bool try_way(Refit *refit)
{
    const Envelope *envelope = &refit->leg->envelope;
    double root;
    if (root_find(lateness_by_speed, refit, envelope->slowest, envelope->fastest, ON_TIME, &root))
        return is_clear(refit);

    double top_speed = envelope->fastest + vec3_length(envelope->wind);
    double most =
        least(refit->way.most, refit->way.bow.high + (refit->goal - refit->pace.time) * top_speed);
    double airspeeds[] = {envelope->slowest, envelope->fastest};
    for (int i = 0; i < COUNT_OF(airspeeds); i++) {
        refit->pace.airspeed = airspeeds[i];
        if (root_find(lateness_by_amount, refit, 0, most, ON_TIME, &root))
            return is_clear(refit);
    }
    return false;
}

bool refit_path(const Leg *leg, Pace pace, Pose from, Pose to, double goal, Trajectory *trajectory)
{
    Refit refit = {leg, pace, from, to, goal, .trajectory = trajectory};
    int count = way_count(&refit);
    for (int i = 0; i < count; i++)
        if (choose_way(&refit, i) && try_way(&refit))
            return true;
    return false;
}

// The nearest arrivals by clear ways before and after the goal. An end is infinite if there is no
// such way, and both are if some way spans the goal.
static Interval gap_round(Refit *refit)
{
    const Envelope *envelope = &refit->leg->envelope;
    const Interval none = {-INFINITY, INFINITY};
    Interval gap = none;
    int count = way_count(refit);
    for (int i = 0; i < count; i++) {
        if (!choose_way(refit, i))
            continue;
        double first = arrival(refit, 0, envelope->fastest);
        if (first > refit->goal + ON_TIME) {
            gap.high = first < gap.high && is_clear(refit) ? first : gap.high;
            continue;
        }
        double most = refit->way.most;
        double last = isinf(most) ? INFINITY : arrival(refit, most, envelope->slowest);
        if (last >= refit->goal - ON_TIME)
            return none;
        gap.low = last > gap.low && is_clear(refit) ? last : gap.low;
    }
    return gap;
}

bool refit_gap(const Leg *leg, Pace pace, Pose from, Pose to, Setback *setback)
{
    Trajectory trial = {0};
    Interval gap = gap_round(&(Refit){leg, pace, from, to, leg->window.low, .trajectory = &trial});
    trajectory_free(&trial);
    if (isinf(gap.low) || isinf(gap.high))
        return false;

    // The range before the gap may be very narrow, so its end is printed to within ON_TIME.
    double later = ceil(100 * gap.high) / 100;
    setback_set(setback, CAUSE_BLOCKED,
                "it is too close to be reached at %.2f s; the nearest times that work are %.4f s "
                "and %.2f s",
                leg->window.low, gap.low, later);
    setback->earliest = later;
    setback->spare = leg->window.low - gap.low;
    return true;
}
