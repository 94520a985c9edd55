#include "agent/planning/temporal_rdt/temporal_rdt.h"

#include "agent/planning/shape/shortcut.h"
#include "agent/planning/shape/steer.h"
#include "agent/planning/temporal_rdt/dense_tree.h"
#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/schedule.h"
#include "core/base/angle.h"

// The work that each stage may do.
#define TIMELY_SAMPLES 400 // with the node selection by time
#define BETTER_SAMPLES 150 // after the first path, in the hope of a shorter
#define MOST_SAMPLES 3500
#define MOST_NODES 6000
#define SHORTCUTS 400
#define CHANGES 400
#define TREES 3 // each is grown if the last one's path could not be flown in time or in traffic

#define TOLERANCE 1.5 // turn radii that the tree's path may lack: Kumar's 1.5 s at unit speed
#define WANDERING 2   // times the direct length, the most that a tree takes up; circles do the rest

// The length that takes until the window opens, or zero if no path can be that short.
static double wanted_length(const Leg *leg)
{
    const Envelope *envelope = &leg->envelope;
    Vec3 benchmark = vec3_sub(leg->to.position, leg->from.pose.position);
    if (envelope->hovers)
        return 0;

    // The wind helps or hinders along the benchmark.
    double speed = wind_ground_speed(envelope->wind, vec3_unit(benchmark), envelope->slowest);
    double length = (leg->window.low - leg->from.time) * least(speed, envelope->slowest);
    double direct = vec3_length(benchmark);
    return length > direct ? least(length, WANDERING * (direct + PI * leg_scale(leg))) : 0;
}

// A uniform point in a box round the two ends, which widens as the search goes on.
static Vec3 sample(const Leg *leg, double progress)
{
    Vec3 a = leg->from.pose.position;
    Vec3 b = leg->to.position;
    double pad = (0.2 + 2 * progress) * (vec3_distance(a, b) + 8 * leg_scale(leg));
    double height = least(steer_reach(pad, leg->envelope.agility), pad);
    Interval altitudes = leg->surroundings.space.altitudes;
    Vec3 point;
    point.x = random_uniform(leg->random, least(a.x, b.x) - pad, greatest(a.x, b.x) + pad);
    point.y = random_uniform(leg->random, least(a.y, b.y) - pad, greatest(a.y, b.y) + pad);
    point.z = random_uniform(leg->random, greatest(least(a.z, b.z) - height, altitudes.low),
                             least(greatest(a.z, b.z) + height, altitudes.high));
    return point;
}

static bool is_within_tolerance(const DenseTree *tree)
{
    double lacking = tree->wanted - path_length(&tree->best);
    return tree->best.count > 0 && lacking >= 0 && lacking <= TOLERANCE * leg_scale(tree->leg);
}

// Grows a tree by time until its path is nearly as long as is wanted. Failing that, or with no time
// to take up, grows it by distance until a while after it has any path.
static void grow(DenseTree *tree)
{
    int timely = tree->wanted > 0 ? TIMELY_SAMPLES : 0;
    int limit = MOST_SAMPLES;
    for (int i = 0; i < limit && tree->nodes.count < MOST_NODES && !is_within_tolerance(tree);
         i++) {
        Vec3 point = sample(tree->leg, (double)i / MOST_SAMPLES);
        dense_tree_grow(tree, dense_tree_select(tree, point, i < timely), point);
        if (tree->best.count > 0 && limit == MOST_SAMPLES)
            limit = (int)clamp(i + BETTER_SAMPLES, timely, MOST_SAMPLES);
    }
}

// Adjusts the length of a tree's path until it is on time, and clears it of what moves.
static bool finish(DenseTree *tree, Trajectory *trajectory, Setback *setback)
{
    // A path that takes up the time leaves none for going round traffic, unless it is pulled taut.
    const Leg *leg = tree->leg;
    if (path_length(&tree->best) <= tree->wanted &&
        deconflict_path(leg, &tree->best, 0, trajectory, setback))
        return true;
    shortcut_path(leg, &tree->best, SHORTCUTS);
    return deconflict_path(leg, &tree->best, CHANGES, trajectory, setback);
}

static bool plan(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    if (schedule_gap(leg, setback))
        return false;

    setback_set(setback, CAUSE_BLOCKED, "the tree found no clear path to it");
    bool reached = true;
    bool done = false;
    for (int i = 0; i < TREES && reached && !done; i++) {
        DenseTree tree = dense_tree_make(leg, i == 0 ? wanted_length(leg) : 0);
        grow(&tree);
        reached = tree.best.count > 0;
        Setback last;
        done = reached && finish(&tree, trajectory, &last);
        if (reached && !done && (i == 0 || last.earliest < setback->earliest))
            *setback = last;
        dense_tree_free(&tree);
    }
    return done;
}

const Planner TEMPORAL_RDT_PLANNER = {.name = "temporal_rdt", .plan = plan};
