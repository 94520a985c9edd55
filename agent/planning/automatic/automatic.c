#include "agent/planning/automatic/automatic.h"

#include "agent/planning/automatic/sidestep.h"
#include "agent/planning/automatic/space/ways.h"
#include "agent/planning/automatic/time/haste.h"
#include "agent/planning/automatic/time/spacetime.h"
#include "agent/planning/automatic/time/stretch.h"
#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/schedule.h"
#include "agent/planning/timing/vacancy.h"

// The work that each stage may do before it gives up.
#define CHANGES 500     // to the shortest path
#define MOVES 3000      // along one guide
#define FLEET_MOVES 500 // along it, among other vehicles
#define STRETCHES 4     // steps in which a path is made long enough
#define DASHES 3        // tries at beating a gate that closes
#define OTHER_WAYS 16   // guides after the first

// The best flight so far, which is empty until there is one.
typedef struct Best {
    Trajectory flight;
    Trajectory trial;
} Best;

static double arrival_of(const Best *best)
{
    return best->flight.knots.count > 0 ? trajectory_last_time(&best->flight) : INFINITY;
}

// Keeps the trial, if there is one and it arrives sooner.
static void offer(Best *best, bool found)
{
    if (found && trajectory_last_time(&best->trial) < arrival_of(best) - ON_TIME)
        trajectory_assign(&best->flight, &best->trial);
}

// Searches in space and time along a path. Returns false, having only glanced, if that seems shut
// however it is flown.
static bool search_along(const Leg *leg, const Path *path, int work, Best *best)
{
    Guide guide = guide_make(leg, path);
    bool open = guide_to_go(&guide, 0, leg->from.time) <
                GUIDE_SHUT + greatest(leg->window.low - leg->from.time, 0);
    offer(best, spacetime_search(leg, &guide, open ? work : work / 8, &best->trial));
    guide_free(&guide);
    return open;
}

// The length that a path lacks, if even at the slowest speed it would arrive early.
static double spare_length(const Leg *leg, const Path *path)
{
    Trajectory flight = {0};
    ARRAY_ASSIGN(&flight.path, path);
    double spare;
    Setback ignored;
    schedule_speed(leg, (Tactics){0}, &flight, &spare, &ignored);
    trajectory_free(&flight);
    return spare;
}

// Finds another path to try: one round some zones, a long one that uses up the time or lets things
// pass, any that is short enough, or else the shortest again.
static void find_other_way(const Leg *leg, const Path *shortest, Path *path)
{
    Random *random = leg->random;
    double choice = random_uniform(random, 0, 1);
    if (choice < 0.35 && ways_round_zones(leg, 0.5, path))
        return;
    Interval lengths = {0, haste_longest(leg)};
    if (choice < 0.7 && !leg->envelope.hovers) {
        double spare = spare_length(leg, shortest);
        double extra = spare > 0 ? spare * random_uniform(random, 0.5, 1)
                                 : leg_scale(leg) * random_uniform(random, 0, 20);
        lengths.low = least(path_length(shortest) + extra, lengths.high);
    }
    if (choice > 0.85 || !ways_random(leg, lengths, EFFORT_FAIR, path) ||
        haste_earliest(leg, path) > leg->window.high)
        ARRAY_ASSIGN(path, shortest);
}

// Lengthens an aeroplane's path, until it is nearly on time or else by some way near its start.
static void slacken(const Leg *leg, Path *path)
{
    double spare = spare_length(leg, path);
    if (spare == 0) {
        double before = random_uniform(leg->random, 0, path_length(path));
        stretch_gradually(leg, path, leg_scale(leg) * random_uniform(leg->random, 0, 8), before);
    }

    // In wind a length is worth more or less than its time, so come to it by steps.
    for (int i = 0; i < STRETCHES && spare > 0; i++) {
        stretch_gradually(leg, path, 0.7 * spare, INFINITY);
        spare = spare_length(leg, path);
    }
}

// Searches in space and time, along the shortest path and then others, until a flight is found that
// arrives by `enough`.
static void search_widely(const Leg *leg, Effort effort, const Path *path, double enough,
                          Best *best)
{
    bool shut = !search_along(leg, path, MOVES, best);
    Path other = {0};
    int dashes = 0;
    int ways = effort == EFFORT_FULL ? OTHER_WAYS : 1;
    for (int i = 0; i < ways && arrival_of(best) > enough; i++) {
        find_other_way(leg, path, &other);
        if (shut && i % 3 == 1 && dashes++ < DASHES)
            haste_beat_gate(leg, &other);
        else if (!leg->envelope.hovers && random_chance(leg->random, 0.5))
            slacken(leg, &other);
        search_along(leg, &other, MOVES, best);
    }
    ARRAY_FREE(&other);
}

// Flies a leg whose shortest path, flown plainly, is too short for the time or meets something.
static bool plan_round(const Leg *leg, Effort effort, const Path *path, Trajectory *trajectory,
                       Setback *setback)
{
    // Nothing can arrive while the goal is covered, or shut off.
    Leg patient = *leg;
    double soonest = clamp(haste_earliest(leg, path), leg->window.low, leg->window.high);
    double vacant;
    if (!vacancy_first(&leg->surroundings.space, leg->to.position,
                       (Interval){soonest, leg->window.high}, &vacant, setback))
        return false;
    if (!ways_open_in_time(leg, setback))
        return false;
    if (vacant > soonest)
        patient.window.low = vacant;

    Best best = {0};
    Setback ignored;
    Path round = {0};
    if (setback->cause != CAUSE_BLOCKED) {
        offer(&best, deconflict_path(&patient, path, CHANGES, &best.trial, &ignored));
        offer(&best, ways_round_zones(leg, 1, &round) &&
                         deconflict_path(&patient, &round, CHANGES / 2, &best.trial, &ignored));
    }

    // Other vehicles can be asked to move, which is better than trying everything to avoid them.
    double enough = vacant + GUIDE_PATIENCE;
    bool fleet = setback->cause == CAUSE_FLEET;
    if (fleet && isinf(arrival_of(&best)) && leg->surroundings.space.world->obstacles.count > 0)
        search_along(&patient, path, FLEET_MOVES, &best);
    else if (!fleet && arrival_of(&best) > enough)
        search_widely(&patient, effort, path, enough, &best);

    bool done = arrival_of(&best) < INFINITY;
    if (done)
        trajectory_assign(trajectory, &best.flight);
    trajectory_free(&best.flight);
    trajectory_free(&best.trial);
    ARRAY_FREE(&round);
    return done;
}

static bool plan_with(const Leg *leg, Effort effort, Trajectory *trajectory, Setback *setback)
{
    Path path = {0};
    if (!ways_shortest(leg, effort, &path)) {
        ARRAY_FREE(&path);
        return ways_explain(leg, setback);
    }

    bool done = deconflict_path(leg, &path, 0, trajectory, setback);
    if (!done && setback->cause == CAUSE_LATE) {
        haste_quicken(leg, effort, &path);
        done = deconflict_path(leg, &path, 0, trajectory, setback);
    }

    // No search fills the gap between close poses.
    if (!done && setback->cause != CAUSE_LATE && setback->spare == 0)
        done = plan_round(leg, effort, &path, trajectory, setback);
    ARRAY_FREE(&path);
    return done;
}

bool automatic_plan_briskly(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return plan_with(leg, EFFORT_FAIR, trajectory, setback);
}

static bool plan(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return plan_with(leg, EFFORT_FULL, trajectory, setback);
}

const Planner AUTOMATIC_PLANNER = {
    .name = "auto", .plan = plan, .plan_hastily = sidestep_plan, .repair = sidestep_repair};
