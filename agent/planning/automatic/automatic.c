#include "agent/planning/automatic/automatic.h"

#include "agent/planning/automatic/tangents.h"
#include "agent/planning/automatic/trees.h"
#include "agent/planning/shape/shortcut.h"
#include "agent/planning/shape/steer.h"
#include "agent/planning/timing/deconflict.h"

// The work that each stage may do before it gives up.
#define TANGENT_EDGES 20000
#define TREE_SAMPLES 4000
#define SHORTCUTS 150
#define CHANGES 600
#define OTHER_WAYS 2 // random paths tried when the shortest cannot be flown in time or in traffic

static bool by_trees(const Leg *leg, Path *path)
{
    if (!trees_search(leg, TREE_SAMPLES, path))
        return false;
    shortcut_path(leg, path, 3 * SHORTCUTS);
    return true;
}

bool automatic_path(const Leg *leg, Path *path)
{
    path->count = 0;
    if (steer_between(leg->from.pose, leg->to, leg->envelope.agility, PROFILE_EVEN, path) &&
        clearance_of_path(&leg->surroundings.space, path, 0).barrier == BARRIER_NONE)
        return true;
    if (!tangents_search(leg, TANGENT_EDGES, path))
        return by_trees(leg, path);
    shortcut_path(leg, path, SHORTCUTS);
    return true;
}

// Plans the leg as if the obstacles that come and go were there for good, apart from those over its
// ends. Returns false if there are none, or no way round them.
static bool plan_round_zones(const Leg *leg, Trajectory *trajectory)
{
    Leg wary = *leg;
    Space *space = &wary.surroundings.space;
    space->extra = (ObstacleArray){0};
    ARRAY_ASSIGN(&space->extra, &leg->surroundings.space.extra);
    double reach = space->world->airspace.clearance + space->margin;
    ARRAY_EACH (const int, index, &space->world->timed) {
        const Obstacle *zone = &space->world->obstacles.items[*index];
        if (zone->until >= leg->from.time && zone->since <= leg->window.high &&
            obstacle_distance(zone, leg->from.pose.position) > reach &&
            obstacle_distance(zone, leg->to.position) > reach)
            ARRAY_PUSH(&space->extra, *zone);
    }

    Path path = {0};
    Setback ignored;
    bool done = space->extra.count > leg->surroundings.space.extra.count &&
                automatic_path(&wary, &path) &&
                deconflict_path(leg, &path, CHANGES, trajectory, &ignored);
    ARRAY_FREE(&path);
    ARRAY_FREE(&space->extra);
    return done;
}

// Flies a clear path, or goes round the obstacles that come and go if that arrives sooner.
static bool plan_along(const Leg *leg, const Path *path, Trajectory *trajectory, Setback *setback)
{
    if (deconflict_path(leg, path, 0, trajectory, setback))
        return true;
    if (setback->cause == CAUSE_LATE || setback->cause == CAUSE_BLOCKED)
        return false;

    bool done = deconflict_path(leg, path, CHANGES, trajectory, setback);
    Trajectory round = {0};
    if (plan_round_zones(leg, &round) &&
        (!done || trajectory_last_time(&round) < trajectory_last_time(trajectory))) {
        trajectory_assign(trajectory, &round);
        done = true;
    }
    trajectory_free(&round);
    return done;
}

static bool plan(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    Path path = {0};
    if (!automatic_path(leg, &path)) {
        ARRAY_FREE(&path);
        return setback_set(setback, CAUSE_BLOCKED, "no clear path to it was found");
    }

    bool done = plan_along(leg, &path, trajectory, setback);
    const Space *space = &leg->surroundings.space;
    bool cluttered = space->world->obstacles.count + space->extra.count > 0;
    for (int i = 0; i < OTHER_WAYS && cluttered && !done && setback->cause != CAUSE_LATE; i++) {
        Setback ignored;
        done =
            by_trees(leg, &path) && deconflict_path(leg, &path, CHANGES / 3, trajectory, &ignored);
    }
    ARRAY_FREE(&path);
    return done;
}

const Planner AUTOMATIC_PLANNER = {.name = "auto", .plan = plan};
