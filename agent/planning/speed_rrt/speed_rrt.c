#include "agent/planning/speed_rrt/speed_rrt.h"

#include "agent/planning/shape/shortcut.h"
#include "agent/planning/shape/steer.h"
#include "agent/planning/speed_rrt/growth.h"
#include "agent/planning/speed_rrt/repair.h"
#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/schedule.h"

// The work that each stage may do before it gives up.
#define PLAIN_TREES 3 // that ignore what moves; the shortest of their paths is kept
#define PLAIN_SAMPLES 2500
#define PLAIN_SHORTCUTS 200
#define TIMED_TREES 10 // that heed it; the cheapest of their flights is kept
#define BARREN_TREES 3 // of those, that may find no path
#define TIMED_SAMPLES 600
#define SHORTCUTS 100 // de Rie's
#define CHANGES 400   // by the shared deconfliction

#define FAIR_COST 1.1 // of the cost with nothing in the way: no better is looked for
#define SLIVER 1e-3   // of the range of speeds: a narrower interval is not flown
#define LEEWAY 0.1    // of the range of speeds: the width of interval that shortcuts must leave

// A path, and the best that is known of how to fly it.
typedef struct Solution {
    Trajectory trajectory;
    double cost;  // s; infinite if no way to fly it is known
    double width; // m/s, of its widest interval
} Solution;

typedef struct Solver {
    const Leg *leg;
    Method method;
    Sky sky;
    IntervalArray speeds; // of the path in hand
} Solver;

// The shortest clear path of a few, with no thought for time.
static bool plain_path(const Leg *leg, Method method, Path *path)
{
    Path other = {0};
    double fair = FAIR_COST * vec3_distance(leg->from.pose.position, leg->to.position);
    for (int i = 0; i < PLAIN_TREES && (path->count == 0 || path_length(path) > fair); i++) {
        if (!growth_path(leg, NULL, method, PLAIN_SAMPLES, &other))
            continue;
        shortcut_path(leg, &other, PLAIN_SHORTCUTS);
        if (path->count == 0 ||
            steer_cost(&other, &leg->envelope) < steer_cost(path, &leg->envelope))
            ARRAY_ASSIGN(path, &other);
    }
    ARRAY_FREE(&other);
    return path->count > 0;
}

// The mean of the time that a flight takes and the time that its path is worth. Hurrying is no
// gain.
static double cost_of(const Leg *leg, const Path *path, double duration)
{
    double worth = steer_cost(path, &leg->envelope) / leg->airspeed;
    return (worth + greatest(worth, duration)) / 2;
}

// Flies the trajectory's path at a mean speed over the ground, or as the leg asks if that is NAN.
// The verifier has the last word, as ramps, stops and wind make the true speed uneven.
static bool fly_at(const Leg *leg, double speed, Trajectory *trajectory)
{
    Leg timed = *leg;
    if (!isnan(speed)) {
        double arrival = clamp(leg->from.time + path_length(&trajectory->path) / speed,
                               leg->window.low, leg->window.high);
        timed.window = (Interval){arrival, arrival};
        timed.airspeed = speeds_slowest(&leg->envelope);
    }
    double spare;
    Setback ignored;
    return schedule_speed(&timed, (Tactics){0}, trajectory, &spare, &ignored) &&
           verifier_conflict(&leg->surroundings, trajectory, leg->from.time).count == 0;
}

// Flies at the leg's own speed if that is in an interval, or else near it, or else in the middle.
static bool fly_within(const Leg *leg, Interval interval, Trajectory *trajectory)
{
    Vec3 course = vec3_unit(vec3_sub(leg->to.position, leg->from.pose.position));
    double own = wind_ground_speed(leg->envelope.wind, course, leg->airspeed);
    double inset = LEEWAY * (interval.high - interval.low);
    double near = clamp(own, interval.low + inset, interval.high - inset);
    return (own >= interval.low && own <= interval.high && fly_at(leg, NAN, trajectory)) ||
           fly_at(leg, near, trajectory) ||
           (inset > 0 && fly_at(leg, (interval.low + interval.high) / 2, trajectory));
}

// Finds a path's intervals, and the cheapest flight in them. Returns false if it has no interval.
static bool evaluate(Solver *solver, const Path *path, Solution *solution)
{
    const Leg *leg = solver->leg;
    Interval range = growth_speeds(leg);
    speeds_reset(&solver->speeds, range);
    speeds_clear(&solver->speeds, &solver->sky, solver->method, path, 0);
    Interval on_time = speeds_on_time(leg, path_length(path));
    solution->cost = INFINITY;
    solution->width = -INFINITY;
    ARRAY_ASSIGN(&solution->trajectory.path, path);

    Trajectory flown = {0};
    ARRAY_ASSIGN(&flown.path, path);
    ARRAY_EACH (const Interval, clear, &solver->speeds) {
        Interval usable = {greatest(clear->low, on_time.low), least(clear->high, on_time.high)};
        if (usable.low > usable.high ||
            clear->high - clear->low < SLIVER * (range.high - range.low))
            continue;
        solution->width = greatest(solution->width, clear->high - clear->low);
        if (!fly_within(leg, usable, &flown))
            continue;
        double cost = cost_of(leg, path, trajectory_last_time(&flown) - leg->from.time);
        if (cost < solution->cost) {
            solution->cost = cost;
            trajectory_assign(&solution->trajectory, &flown);
        }
    }
    trajectory_free(&flown);
    return solution->width >= 0;
}

static void swap(Solution *a, Solution *b)
{
    Solution held = *a;
    *a = *b;
    *b = held;
}

// Takes each shortcut that leaves an interval of fair width, and a flight that costs no more.
static void shorten(Solver *solver, Solution *solution)
{
    Interval range = growth_speeds(solver->leg);
    Path path = {0};
    Solution trial = {0};
    for (int i = 0; i < SHORTCUTS; i++) {
        ARRAY_ASSIGN(&path, &solution->trajectory.path);
        shortcut_path(solver->leg, &path, 1);
        if (path_length(&path) != path_length(&solution->trajectory.path) &&
            evaluate(solver, &path, &trial) && trial.cost <= solution->cost &&
            trial.width >= least(solution->width, LEEWAY * (range.high - range.low)))
            swap(solution, &trial);
    }
    ARRAY_FREE(&path);
    trajectory_free(&trial.trajectory);
}

// Looks for a constant speed along the plain path, and then for other paths that have one.
static bool plan_steadily(const Leg *leg, Method method, const Path *plain, Trajectory *trajectory)
{
    Solver solver = {.leg = leg, .method = method, .sky = sky_gather(leg)};
    Solution best = {0}, other = {0};
    evaluate(&solver, plain, &best);
    double fair = FAIR_COST * cost_of(leg, plain, leg->window.low - leg->from.time);
    Path path = {0};
    for (int i = 0, barren = 0; i < TIMED_TREES && barren < BARREN_TREES && best.cost > fair; i++) {
        if (!growth_path(leg, &solver.sky, method, TIMED_SAMPLES, &path) ||
            !evaluate(&solver, &path, &other)) {
            barren++;
            continue;
        }
        shorten(&solver, &other);
        if (other.cost < best.cost)
            swap(&best, &other);
    }

    bool found = best.cost < INFINITY;
    if (found)
        trajectory_assign(trajectory, &best.trajectory);
    trajectory_free(&best.trajectory);
    trajectory_free(&other.trajectory);
    ARRAY_FREE(&path);
    ARRAY_FREE(&solver.speeds);
    sky_free(&solver.sky);
    return found;
}

// Flies the plain path if nothing is in its way. If something is, a constant speed is the first
// resort; waits, loiters and changes of speed, which the method lacks, are the second.
static bool plan_along(const Leg *leg, Method method, const Path *plain, Trajectory *trajectory,
                       Setback *setback)
{
    if (deconflict_path(leg, plain, 0, trajectory, setback))
        return true;
    if (setback->cause != CAUSE_TRAFFIC && setback->cause != CAUSE_FLEET)
        return false;
    return plan_steadily(leg, method, plain, trajectory) ||
           deconflict_path(leg, plain, CHANGES, trajectory, setback);
}

static bool plan(const Leg *leg, Method method, Trajectory *trajectory, Setback *setback)
{
    Path plain = {0};
    bool done = plain_path(leg, method, &plain)
                    ? plan_along(leg, method, &plain, trajectory, setback)
                    : setback_set(setback, CAUSE_BLOCKED, "no clear path to it was found");
    ARRAY_FREE(&plain);
    return done;
}

static bool plan_by_trapeziums(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return plan(leg, METHOD_TRAPEZIUMS, trajectory, setback);
}

static bool plan_by_forbidden_times(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return plan(leg, METHOD_FORBIDDEN_TIMES, trajectory, setback);
}

const Planner RRT_TP_PLANNER = {.name = "rrt_tp",
                                .plan = plan_by_trapeziums,
                                .annotate = speeds_annotate,
                                .repair = repair_rejoin};
const Planner RRT_FT_PLANNER = {.name = "rrt_ft",
                                .plan = plan_by_forbidden_times,
                                .annotate = speeds_annotate,
                                .repair = repair_rejoin};
