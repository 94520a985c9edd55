#include "agent/planning/timing/schedule.h"

#include "agent/planning/shape/reshape.h"
#include "agent/planning/timing/pace.h"
#include "agent/planning/timing/refit.h"
#include "agent/planning/timing/way.h"
#include "core/base/angle.h"
#include "core/base/root.h"

#define ATTEMPTS 60       // at making a path longer
#define HASTY_ATTEMPTS 12 // for a leg that is hasty
#define PLANNED_PLACES 10 // of those, the first work back along the path, on each side in turn

// A path being fitted to a time.
typedef struct Fit {
    const Leg *leg;
    Pace pace;
    Trajectory *trajectory;
    double goal;      // s, when to arrive
    const Path *base; // what is being made longer
    Loiter loiter;
    Swerve swerve;
} Fit;

static Fit fit_make(const Leg *leg, Tactics tactics, Trajectory *trajectory)
{
    Pace pace = pace_of_leg(leg, leg->airspeed);
    pace.early_distance = tactics.early_distance;
    pace.early_airspeed = tactics.early_airspeed;
    pace.wait_before = tactics.wait;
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
    int attempts = leg->hasty ? HASTY_ATTEMPTS : ATTEMPTS;
    for (int i = anywhere ? PLANNED_PLACES : 0; i < attempts; i++) {
        bool wild = i >= PLANNED_PLACES;
        int pair = i / 2;
        double fraction = wild ? random_uniform(leg->random, 0, 1) : 0.8 - 0.2 * pair;
        double at = greatest(fraction, 0) * path_length(fit->base);
        int side = (wild ? random_below(leg->random, 2) : i % 2) ? -1 : 1;
        bool last_resort = i >= attempts / 2;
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

bool schedule_gap(const Leg *leg, Setback *setback)
{
    return leg->window.low > leg->from.time && way_is_level(leg->from.pose, leg->to) &&
           refit_gap(leg, fit_make(leg, (Tactics){0}, NULL).pace, leg->from.pose, leg->to,
                     setback) &&
           setback->earliest > leg->window.high;
}

// Tries other paths between the ends of the base, to arrive at the goal. There is nothing random in
// that, so it is of no use to a caller that wants the time spent somewhere else.
static bool try_refit(const Fit *fit, Tactics tactics)
{
    return !tactics.anywhere && refit_path(fit->leg, fit->pace, fit->base->items[0].start,
                                           path_end(fit->base), fit->goal, fit->trajectory);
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
        return !level && try_refit(&fit, tactics);
    }

    // In level flight nothing fills the gap, so a window that opens in it is entered at its end.
    if (level && refit_gap(leg, fit.pace, from, to, setback)) {
        if (setback->earliest > leg->window.high)
            return false;
        fit.goal = setback->earliest;
        return try_refit(&fit, (Tactics){0});
    }

    // Between close poses another path does better than a swerve, unless there is time to circle.
    bool brief = spare < TAU * leg_scale(leg);
    if ((brief && try_refit(&fit, tactics)) || elongate(&fit, spare, tactics.anywhere) ||
        (!leg->hasty && elongate_in_two(&fit, spare)) || (!brief && try_refit(&fit, tactics)))
        return true;
    if (!level)
        refit_gap(leg, fit.pace, from, to, setback);
    return false;
}

bool schedule_repeatably(const Leg *leg, const Path *path, Trajectory *trajectory)
{
    Leg own = *leg;
    own.random = random_create(0, "schedule", 0);
    Setback ignored;
    bool done = schedule_path(&own, path, (Tactics){0}, trajectory, &ignored);
    random_destroy(own.random);
    return done;
}
