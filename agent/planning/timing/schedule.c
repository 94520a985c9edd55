#include "agent/planning/timing/schedule.h"

#include "agent/planning/shape/reshape.h"
#include "agent/planning/timing/pace.h"
#include "agent/planning/timing/way.h"
#include "core/base/angle.h"
#include "core/base/root.h"

#define ATTEMPTS 60       // at making a path longer
#define PLANNED_PLACES 10 // of those, the first work back along the path, on each side in turn
#define CLOSE 8           // turn radii between poses that may leave a swerve too little room
#define FREE_YAWS 72      // tried at an end whose yaw is free

// A path being fitted to a time.
typedef struct Fit {
    const Leg *leg;
    Pace pace;
    Trajectory *trajectory;
    double goal;      // s, when to arrive
    const Path *base; // what is being made longer
    Loiter loiter;
    Swerve swerve;
    Way way;
} Fit;

static Fit fit_make(const Leg *leg, Tactics tactics, Trajectory *trajectory)
{
    Pace pace = {.time = leg->from.time,
                 .speed = leg->from.speed,
                 .early_distance = tactics.early_distance,
                 .early_airspeed = tactics.early_airspeed,
                 .wait_before = tactics.wait};
    return (Fit){.leg = leg, .pace = pace, .trajectory = trajectory, .goal = leg->window.low};
}

static double arrival_at(Fit *fit, double airspeed)
{
    fit->pace.airspeed = airspeed;
    pace_path(fit->trajectory, &fit->leg->envelope, fit->pace);
    return trajectory_last_time(fit->trajectory);
}

static double lateness_by_speed(double airspeed, void *context)
{
    Fit *fit = context;
    return arrival_at(fit, airspeed) - fit->goal;
}

static bool solve_speed(Fit *fit, double low, double high)
{
    double airspeed;
    return root_find(lateness_by_speed, fit, low, high, ON_TIME, &airspeed);
}

static bool hurry(Fit *fit, Setback *setback)
{
    const Leg *leg = fit->leg;
    fit->goal = leg->window.high;
    if (solve_speed(fit, leg->airspeed, leg->envelope.fastest))
        return true;

    // Round up, so that the time as it is printed works.
    double earliest = ceil(100 * arrival_at(fit, leg->envelope.fastest)) / 100;
    setback_set(setback, CAUSE_LATE, "it cannot be reached by %.2f s; the earliest is %.2f s",
                fit->goal, earliest);
    setback->earliest = earliest;
    return false;
}

bool schedule_speed(const Leg *leg, Tactics tactics, Trajectory *trajectory, double *spare,
                    Setback *setback)
{
    *spare = 0;
    Fit fit = fit_make(leg, tactics, trajectory);
    double arrival = arrival_at(&fit, leg->airspeed);
    if (arrival > leg->window.high + ON_TIME)
        return hurry(&fit, setback);
    if (arrival >= leg->window.low - ON_TIME)
        return true;

    // It is early. A multirotor waits at one end or both, and an aeroplane slows down.
    if (leg->envelope.hovers) {
        double before = tactics.anywhere ? clamp(random_uniform(leg->random, -1, 2), 0, 1) : 0;
        fit.pace.wait_before += before * (fit.goal - arrival);
        fit.pace.wait_after = (1 - before) * (fit.goal - arrival);
        arrival_at(&fit, leg->airspeed);
        return true;
    }
    if (solve_speed(&fit, leg->envelope.slowest, leg->airspeed))
        return true;
    *spare = (fit.goal - arrival_at(&fit, leg->envelope.slowest)) * leg->envelope.slowest;
    return setback_set(setback, CAUSE_BLOCKED, "no clear path was found that takes until %.2f s",
                       fit.goal);
}

static double lateness_by_radius(double radius, void *context)
{
    Fit *fit = context;
    fit->loiter.radius = radius;
    reshape_loiter(fit->base, fit->loiter, &fit->trajectory->path);
    return lateness_by_speed(fit->leg->envelope.slowest, fit);
}

static double lateness_by_swerve(double distance, void *context)
{
    Fit *fit = context;
    fit->swerve.left = copysign(distance, fit->swerve.left);
    if (!reshape_swerve(fit->base, fit->swerve, fit->leg->envelope.agility, &fit->trajectory->path))
        return NAN;
    return lateness_by_speed(fit->leg->envelope.slowest, fit);
}

static bool is_clear(const Fit *fit, double from)
{
    return clearance_of_path(&fit->leg->surroundings.space, &fit->trajectory->path, from).barrier ==
           BARRIER_NONE;
}

// How many laps of the tightest circle would use up the spare time at the slowest speed.
static double laps_needed(Fit *fit, double radius)
{
    ARRAY_ASSIGN(&fit->trajectory->path, fit->base);
    double spare = -lateness_by_speed(fit->leg->envelope.slowest, fit);
    fit->loiter.laps = 1;
    return least(spare / (spare + lateness_by_radius(radius, fit)), MOST_LAPS);
}

// Tight circles and a speed to match, or else fewer and wider ones. With `overshoot` the last lap
// may take all of the speed, or end later in the window.
static bool try_loiter(Fit *fit, double at, int side, bool overshoot)
{
    const Leg *leg = fit->leg;
    double radius = leg_scale(leg);
    fit->loiter.at = reshape_level_point(fit->base, at, leg->envelope.agility);
    if (isnan(fit->loiter.at))
        return false;
    double laps = laps_needed(fit, radius);

    fit->loiter.laps = side * (int)ceil(laps);
    lateness_by_radius(radius, fit);
    if (!is_clear(fit, fit->loiter.at))
        return false;
    double fastest = overshoot ? leg->envelope.fastest : leg->airspeed;
    if (solve_speed(fit, leg->envelope.slowest, fastest))
        return true;
    double arrival = arrival_at(fit, fastest);
    if (overshoot && arrival >= fit->goal && arrival <= leg->window.high)
        return true;

    fit->loiter.laps = side * (int)floor(laps);
    return laps >= 1 &&
           root_find(lateness_by_radius, fit, radius, 2.5 * radius, ON_TIME, &radius) &&
           is_clear(fit, fit->loiter.at);
}

// A swerve that is just wide enough. Its length jumps at some widths, and then another must be
// tried.
static bool try_swerve(Fit *fit, double at, int side, double spare, bool wild)
{
    const Leg *leg = fit->leg;
    double length = path_length(fit->base);
    double half = wild ? leg_scale(leg) * exp(random_uniform(leg->random, 0, 3)) : length;
    Interval span = {greatest(at - half, 0), least(at + half, length)};
    double twist =
        wild && random_chance(leg->random, 0.3) ? random_uniform(leg->random, -PI, PI) : 0;
    fit->swerve = (Swerve){span, wild ? (span.low + span.high) / 2 : at, side, 0, twist};

    // Going out and back by this much adds at least twice the spare length.
    double widest = sqrt(spare * (spare + span.high - span.low));
    double width;
    return root_find(lateness_by_swerve, fit, 1e-9, widest, ON_TIME, &width) &&
           is_clear(fit, span.low);
}

static bool elongate(Fit *fit, double spare, bool anywhere)
{
    const Leg *leg = fit->leg;
    double circle = TAU * leg_scale(leg);
    for (int i = anywhere ? PLANNED_PLACES : 0; i < ATTEMPTS; i++) {
        bool wild = i >= PLANNED_PLACES;
        int pair = i / 2;
        double fraction = wild ? random_uniform(leg->random, 0, 1) : 0.8 - 0.2 * pair;
        double at = greatest(fraction, 0) * path_length(fit->base);
        int side = (wild ? random_below(leg->random, 2) : i % 2) ? -1 : 1;
        bool last_resort = i >= ATTEMPTS / 2;
        if ((spare < circle || last_resort) && try_swerve(fit, at, side, spare, wild))
            return true;
        if (try_loiter(fit, at, side, last_resort))
            return true;
    }
    return false;
}

// Where only the tightest circle fits, flies its whole laps there and the rest as a swerve
// elsewhere.
static bool elongate_in_two(Fit *fit, double spare)
{
    const Leg *leg = fit->leg;
    const Path *base = fit->base;
    double radius = leg_scale(leg);
    for (int i = 0; i < ATTEMPTS; i++) {
        double at = random_uniform(leg->random, 0, path_length(base));
        fit->loiter.at = reshape_level_point(base, at, leg->envelope.agility);
        if (isnan(fit->loiter.at) || spare < TAU * radius)
            return false;
        double laps = laps_needed(fit, radius);
        fit->loiter.laps = (i % 2 ? -1 : 1) * (int)floor(laps);
        lateness_by_radius(radius, fit);
        if (!is_clear(fit, fit->loiter.at))
            continue;

        Path looped = {0};
        ARRAY_ASSIGN(&looped, &fit->trajectory->path);
        fit->base = &looped;
        bool done = elongate(fit, spare * (1 - floor(laps) / laps), true);
        ARRAY_FREE(&looped);
        fit->base = base;
        return done;
    }
    return false;
}

// How many ways there are to try between a leg's poses.
static int way_count(const Leg *leg, Pose from, Pose to)
{
    double distance = vec2_distance(vec3_xy(from.position), vec3_xy(to.position));
    if (distance >= CLOSE * leg->envelope.agility.radius)
        return 0;
    return WAY_KINDS * (leg->any_start_yaw || leg->any_end_yaw ? FREE_YAWS : 1);
}

// Makes one of those ways. Free yaws turn ever further from the given ones, to each side in turn.
static bool choose_way(Fit *fit, Pose from, Pose to, int index)
{
    const Leg *leg = fit->leg;
    int fan = index / WAY_KINDS;
    int steps = fan % 2 ? (fan + 1) / 2 : -fan / 2;
    from.yaw -= leg->any_start_yaw ? TAU * steps / FREE_YAWS : 0;
    to.yaw += leg->any_end_yaw ? TAU * steps / FREE_YAWS : 0;
    return way_make(from, to, leg->envelope.agility, index % WAY_KINDS, &fit->way);
}

// The arrival by the way, drawn out by an amount. One that is too short for its climb takes no
// time.
static double arrival_by_way(Fit *fit, double amount, double airspeed)
{
    return way_path(&fit->way, amount, &fit->trajectory->path) ? arrival_at(fit, airspeed)
                                                               : fit->pace.time;
}

static double lateness_by_way(double amount, void *context)
{
    Fit *fit = context;
    return arrival_by_way(fit, amount, fit->pace.airspeed) - fit->goal;
}

// Flies the way as it is at a speed to match, or else draws it out at the slowest or the fastest.
static bool try_way(Fit *fit, Tactics tactics)
{
    const Leg *leg = fit->leg;
    const Envelope *envelope = &leg->envelope;
    double spare = INFINITY;
    Setback ignored;
    if (way_path(&fit->way, 0, &fit->trajectory->path) &&
        schedule_speed(leg, tactics, fit->trajectory, &spare, &ignored))
        return is_clear(fit, 0);

    double flown = (fit->goal - leg->from.time) * (envelope->fastest + vec3_length(envelope->wind));
    double most = least(fit->way.most, fit->way.bow.high + flown);
    double airspeeds[] = {envelope->slowest, envelope->fastest};
    for (int i = 0; i < COUNT_OF(airspeeds) && spare > 0; i++) {
        double amount;
        fit->pace.airspeed = airspeeds[i];
        if (root_find(lateness_by_way, fit, 0, most, ON_TIME, &amount))
            return fit->trajectory->path.count > 0 && is_clear(fit, 0);
    }
    return false;
}

// Gives up the path for another between the same poses, if they are close. There is nothing random
// in that, so it is of no use to a caller that wants the time spent somewhere else.
static bool try_ways(Fit *fit, Tactics tactics)
{
    Pose from = fit->base->items[0].start;
    Pose to = path_end(fit->base);
    int count = tactics.anywhere ? 0 : way_count(fit->leg, from, to);
    for (int i = 0; i < count; i++)
        if (choose_way(fit, from, to, i) && try_way(fit, tactics))
            return true;
    return false;
}

// Whether every way between two poses is too short or too long for the window, with clear ones on
// both sides of it. If so, fills in the setback.
static bool lies_in_gap(Fit *fit, Pose from, Pose to, Setback *setback)
{
    const Leg *leg = fit->leg;
    Interval gap = {-INFINITY, INFINITY};
    int count = way_count(leg, from, to);
    for (int i = 0; i < count; i++) {
        if (!choose_way(fit, from, to, i))
            continue;
        double first = arrival_by_way(fit, 0, leg->envelope.fastest);
        if (first > leg->window.high + ON_TIME) {
            gap.high = first < gap.high && is_clear(fit, 0) ? first : gap.high;
            continue;
        }
        double last = isinf(fit->way.most)
                          ? INFINITY
                          : arrival_by_way(fit, fit->way.most, leg->envelope.slowest);
        if (last >= leg->window.low - ON_TIME)
            return false;
        if (last > gap.low && fit->trajectory->path.count > 0 && is_clear(fit, 0))
            gap.low = last;
    }
    if (isinf(gap.low) || isinf(gap.high))
        return false;

    // The range before the gap may be very narrow, so its end is printed to within ON_TIME.
    double later = ceil(100 * gap.high) / 100;
    setback_set(setback, CAUSE_BLOCKED,
                "it is too close to be reached at %.2f s; the nearest times that work are %.4f s "
                "and %.2f s",
                leg->window.low, gap.low, later);
    setback->earliest = later;
    return true;
}

bool schedule_gap(const Leg *leg, Setback *setback)
{
    Trajectory trial = {0};
    Fit fit = fit_make(leg, (Tactics){0}, &trial);
    bool within = leg->window.low > leg->from.time && way_is_level(leg->from.pose, leg->to) &&
                  lies_in_gap(&fit, leg->from.pose, leg->to, setback);
    trajectory_free(&trial);
    return within;
}

bool schedule_path(const Leg *leg, const Path *path, Tactics tactics, Trajectory *trajectory,
                   Setback *setback)
{
    ARRAY_ASSIGN(&trajectory->path, path);
    double spare;
    if (schedule_speed(leg, tactics, trajectory, &spare, setback))
        return true;
    Fit fit = fit_make(leg, tactics, trajectory);
    fit.base = path;
    Pose from = path->items[0].start;
    Pose to = path_end(path);
    bool level = way_is_level(from, to);

    // A climb that is late may have a whole circle in it, where a bow would give it enough track.
    if (spare == 0) {
        fit.goal = leg->window.high;
        return !level && try_ways(&fit, tactics);
    }

    // In level flight the ways have every length there is, so their gap ends the search.
    if (level && lies_in_gap(&fit, from, to, setback))
        return false;

    // They also do better than a swerve when there is no time for a circle.
    bool brief = spare < TAU * leg_scale(leg);
    if ((brief && try_ways(&fit, tactics)) || elongate(&fit, spare, tactics.anywhere) ||
        elongate_in_two(&fit, spare) || (!brief && try_ways(&fit, tactics)))
        return true;
    if (!level)
        lies_in_gap(&fit, from, to, setback);
    return false;
}
