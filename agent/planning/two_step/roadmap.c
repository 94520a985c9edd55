#include "agent/planning/two_step/roadmap.h"

#include "agent/planning/two_step/inputs.h"
#include "agent/planning/two_step/modes.h"
#include "core/base/angle.h"

#define ENOUGH 12        // milestones that must reach a way point, or paths that reach the end
#define ITERATIONS 500   // the paper's N: extensions in one try at a way point
#define FAILURES 2       // the paper's M: tries at a way point before the search goes back
#define SPARE_TRIES 8    // in all, beyond one for each way point
#define LEVEL_PITCH 1e-9 // rad that are rounding

// Approaching fields, and the weights that they give. Lengths are in turn radii.
#define FIELD 1.0                // round a way point
#define FIELD_ANGLE radians(110) // from the line to the next one
#define LAST_FIELD 6.0           // round the end, inside which the path is closed exactly
#define DETOUR 0.5               // that divides a milestone's weight by e
#define MODE_PRICE 0.1           // the detour that is worth one mode fewer
#define BLIND_DETOUR 1.0         // expected of a milestone that cannot see its way point
#define PROGRESS 0.02            // of the distance still to go, which counts as a detour too
#define WEARINESS 0.85           // by which a weight is multiplied when its milestone is chosen

typedef struct Milestone {
    Pose pose;
    Segment edge[2]; // from its parent: a roll, which may have no length, and a mode
    int parent;      // or -1
    int goal;        // the way point that it is bound for
    double cost;     // m from the start, with the price of its modes
    double estimate; // m to its way point by way of it
    double weight;   // its share of the choice
} Milestone;

typedef struct Roadmap {
    const Leg *leg;
    const PoseArray *poses;
    ARRAY(Milestone) milestones;
    IntArray open;   // the milestones bound for the present way point
    double baseline; // m, the estimate that has a weight of one
    Path edge;       // the one being tested
    Path *best;      // the cheapest whole path
    double cheapest; // m, its cost
    int closed;      // how many whole paths have been found
} Roadmap;

static double cost_of(const Roadmap *map, const Path *path)
{
    return path_length(path) + path->count * MODE_PRICE * leg_scale(map->leg);
}

static double angle_to(Pose pose, Vec3 point)
{
    return vec3_angle_between(vec3_from_angles(pose.yaw, pose.pitch),
                              vec3_sub(point, pose.position));
}

// The way point after the last one, from `goal` on, whose approaching field holds a pose.
static int goal_after(const Roadmap *map, Pose pose, int goal)
{
    const Pose *points = map->poses->items;
    for (int i = map->poses->count - 2; i >= goal; i--)
        if (vec3_distance(pose.position, points[i].position) < FIELD * leg_scale(map->leg) &&
            angle_to(pose, points[i + 1].position) < FIELD_ANGLE &&
            clearance_of_line(&map->leg->surroundings.space, pose.position, points[i].position))
            return i + 1;
    return goal;
}

// The length of the way to a milestone's way point: longer if it must turn, or cannot see it.
static double estimate(const Roadmap *map, const Milestone *milestone)
{
    Vec3 here = milestone->pose.position;
    Vec3 goal = map->poses->items[milestone->goal].position;
    bool blind = !clearance_of_line(&map->leg->surroundings.space, here, goal);
    double distance = vec3_distance(here, goal);
    double radius = leg_scale(map->leg);
    return milestone->cost + distance + least(PROGRESS * distance, 2 * radius) +
           radius * (angle_to(milestone->pose, goal) + blind * BLIND_DETOUR);
}

static void open_milestone(Roadmap *map, int index)
{
    Milestone *milestone = &map->milestones.items[index];
    double gain = (map->baseline - milestone->estimate) / (DETOUR * leg_scale(map->leg));
    milestone->weight = exp(least(gain, 20));
    ARRAY_PUSH(&map->open, index);
}

// Opens the milestones bound for a way point, weighted against the best of them.
static void open_all(Roadmap *map, int goal)
{
    map->open.count = 0;
    map->baseline = INFINITY;
    ARRAY_EACH (const Milestone, milestone, &map->milestones)
        if (milestone->goal == goal)
            map->baseline = least(map->baseline, milestone->estimate);
    for (int i = 0; i < map->milestones.count; i++)
        if (map->milestones.items[i].goal == goal)
            open_milestone(map, i);
}

// An open milestone, with a chance in proportion to its weight.
static int choose(Roadmap *map)
{
    Milestone *milestones = map->milestones.items;
    double total = 0;
    ARRAY_EACH (const int, index, &map->open)
        total += milestones[*index].weight;
    double left = random_uniform(map->leg->random, 0, total);
    const int *index = map->open.items;
    for (; index < &ARRAY_LAST(&map->open) && left >= milestones[*index].weight; index++)
        left -= milestones[*index].weight;
    milestones[*index].weight *= WEARINESS;
    return *index;
}

static void trace_from_root(const Roadmap *map, int index, Path *path)
{
    const Milestone *milestone = &map->milestones.items[index];
    if (milestone->parent < 0)
        return;
    trace_from_root(map, milestone->parent, path);
    path_append(path, milestone->edge[0]);
    path_append(path, milestone->edge[1]);
}

// Joins a milestone near the end exactly to it, and keeps the whole path if it is the cheapest.
static void try_closing(Roadmap *map, int index)
{
    const Leg *leg = map->leg;
    const Milestone *milestone = &map->milestones.items[index];
    Pose end = ARRAY_LAST(map->poses);
    end.yaw = leg->any_end_yaw ? NAN : end.yaw;
    if (vec3_distance(milestone->pose.position, end.position) > LAST_FIELD * leg_scale(leg) ||
        !modes_connect(milestone->pose, end, leg->envelope.agility, &map->edge) ||
        !leg_is_clear(map->leg, &map->edge))
        return;
    double cost = milestone->cost + cost_of(map, &map->edge);
    map->closed++;
    if (cost >= map->cheapest)
        return;
    map->cheapest = cost;
    map->best->count = 0;
    trace_from_root(map, index, map->best);
    path_append_part(map->best, &map->edge, 0, INFINITY);
}

// Adds a milestone, bound for the way point after any that it has reached.
static void add_milestone(Roadmap *map, Milestone milestone)
{
    if (fabs(milestone.pose.pitch) < LEVEL_PITCH)
        milestone.pose.pitch = 0;
    milestone.goal = goal_after(map, milestone.pose, milestone.goal);
    milestone.estimate = estimate(map, &milestone);
    ARRAY_PUSH(&map->milestones, milestone);
    try_closing(map, map->milestones.count - 1);
}

// Flies one mode on from an open milestone. Returns whether that added a milestone.
static bool extend(Roadmap *map)
{
    int index = choose(map);
    const Milestone *parent = &map->milestones.items[index];
    Vec3 goal = map->poses->items[parent->goal].position;
    if (!inputs_choose(map->leg, &parent->edge[1], parent->pose, goal, &map->edge) ||
        !leg_is_clear(map->leg, &map->edge))
        return false;
    Segment roll = map->edge.count > 1 ? map->edge.items[0] : (Segment){0};
    add_milestone(map, (Milestone){.pose = path_end(&map->edge),
                                   .edge = {roll, ARRAY_LAST(&map->edge)},
                                   .parent = index,
                                   .goal = parent->goal,
                                   .cost = parent->cost + cost_of(map, &map->edge)});
    return true;
}

// Grows the tree until enough milestones have passed a way point. Returns whether any has.
static bool approach(Roadmap *map, int goal)
{
    open_all(map, goal);
    int reached = 0;
    for (int i = 0; i < ITERATIONS && reached < ENOUGH && map->closed < ENOUGH; i++) {
        if (!extend(map))
            continue;
        if (ARRAY_LAST(&map->milestones).goal > goal)
            reached++;
        else
            open_milestone(map, map->milestones.count - 1);
    }
    return reached > 0;
}

// The nearest way point after (side 1) or before (side -1) another that a milestone is bound for;
// or else that one.
static int goal_beside(const Roadmap *map, int goal, int side)
{
    int best = goal;
    ARRAY_EACH (const Milestone, milestone, &map->milestones)
        if (milestone->goal > 0 && side * (milestone->goal - goal) > 0 &&
            (best == goal || side * (milestone->goal - best) < 0))
            best = milestone->goal;
    return best;
}

// Erases the milestones that led nowhere, and returns the way point to approach afresh.
static int go_back(Roadmap *map, int goal)
{
    ARRAY_EACH (Milestone, milestone, &map->milestones)
        if (milestone->goal >= goal && milestone->parent >= 0)
            milestone->goal = 0;
    return goal_beside(map, goal, -1);
}

bool roadmap_path(const Leg *leg, const PoseArray *poses, Path *path)
{
    Roadmap map = {.leg = leg, .poses = poses, .best = path, .cheapest = INFINITY};
    add_milestone(&map, (Milestone){.pose = poses->items[0], .parent = -1, .goal = 1});

    int goal = map.milestones.items[0].goal;
    int failures = 0;
    for (int i = 0; i < poses->count + SPARE_TRIES && map.closed < ENOUGH; i++) {
        if (approach(&map, goal)) {
            goal = goal_beside(&map, goal, 1);
            failures = 0;
        } else if (map.closed > 0) {
            break;
        } else if (++failures == FAILURES) {
            goal = go_back(&map, goal);
            failures = 0;
        }
    }

    ARRAY_FREE(&map.milestones);
    ARRAY_FREE(&map.open);
    ARRAY_FREE(&map.edge);
    return map.closed > 0;
}
