#include "agent/planning/automatic/trees.h"

#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"
#include "core/curve/dubins.h"

#define SHORTEST_STEP 0.3 // of the leg's scale
#define LONGEST_STEP 8    // of the leg's scale, or a tenth of the leg if that is more
#define ROOTS 8           // yaws at an end that leaves its yaw free
#define NEAR_CHANCE 0.3   // of sampling near a node, which keeps a tree in a narrow place growing

typedef struct Branch {
    Pose pose;  // facing away from the root
    int parent; // or -1
} Branch;

typedef struct Tree {
    ARRAY(Branch) branches;
    bool backward; // it grows from the goal, so its branches are flown the other way
} Tree;

typedef struct Search {
    const Leg *leg;
    Tree trees[2]; // from the start, and from the goal
    Path edge;     // the one being tested
} Search;

static void plant(Tree *tree, Pose pose, int roots)
{
    for (int i = 0; i < roots; i++)
        ARRAY_PUSH(&tree->branches,
                   (Branch){{pose.position, pose.yaw + TAU * i / roots, pose.pitch}, -1});
}

// Appends the way, as it is flown, between a pose of a tree and one further from its root.
static bool steer_along(const Search *search, const Tree *tree, Pose inner, Pose outer, Path *path)
{
    Agility agility = search->leg->envelope.agility;
    if (tree->backward)
        return steer_between(steer_reversed(outer), steer_reversed(inner), agility, PROFILE_EVEN,
                             path);
    return steer_between(inner, outer, agility, PROFILE_EVEN, path);
}

static bool is_clear(Search *search, const Tree *tree, Pose inner, Pose outer)
{
    search->edge.count = 0;
    return steer_along(search, tree, inner, outer, &search->edge) &&
           clearance_of_path(&search->leg->surroundings.space, &search->edge, 0).barrier ==
               BARRIER_NONE;
}

// The branch nearest to a point. Measuring from a radius ahead of each favours those that face it.
static int nearest(const Tree *tree, Vec3 point, double radius)
{
    int best = 0;
    double shortest = INFINITY;
    for (int i = 0; i < tree->branches.count; i++) {
        Pose pose = tree->branches.items[i].pose;
        Vec3 offset = vec3_sub(point, pose.position);
        if (vec3_dot(offset, offset) >= square(shortest + radius))
            continue;
        double distance =
            vec3_length(vec3_add_scaled(offset, -radius, vec3_from_angles(pose.yaw, 0)));
        if (distance < shortest) {
            shortest = distance;
            best = i;
        }
    }
    return best;
}

// A point in a box round the two ends, which widens as the search goes on, or near a branch.
static Vec3 sample(const Search *search, const Tree *tree, double progress)
{
    const Leg *leg = search->leg;
    Vec3 a = leg->from.pose.position;
    Vec3 b = leg->to.position;
    double pad = (0.25 + 2 * progress) * (vec3_distance(a, b) + 8 * leg_scale(leg));
    if (random_chance(leg->random, NEAR_CHANCE)) {
        a = b = tree->branches.items[random_below(leg->random, tree->branches.count)].pose.position;
        pad = 4 * leg_scale(leg);
    }

    Interval altitudes = leg->surroundings.space.altitudes;
    Vec3 point;
    point.x = random_uniform(leg->random, least(a.x, b.x) - pad, greatest(a.x, b.x) + pad);
    point.y = random_uniform(leg->random, least(a.y, b.y) - pad, greatest(a.y, b.y) + pad);
    point.z = random_uniform(leg->random, greatest(least(a.z, b.z) - pad / 2, altitudes.low),
                             least(greatest(a.z, b.z) + pad / 2, altitudes.high));
    return point;
}

// The level pose at most `step` along the way from a pose to a point.
static Pose step_towards(Pose from, Vec3 point, double step, Agility agility)
{
    Pose pose = {from.position, vec2_angle(vec3_xy(vec3_sub(point, from.position))), 0};
    double length = vec2_distance(vec3_xy(point), vec3_xy(from.position));
    Dubins way = {.lengths = {length}, .length = length};
    if (agility.radius > 0) {
        // Turn a little wide, which leaves curvature for a change of height.
        way = dubins_to_point(from, vec3_xy(point),
                              (point.z == from.position.z ? 1 : 1.2) * agility.radius);
        pose.yaw = from.yaw;
    }

    double left = least(step, way.length);
    double reach = least(0.9 * steer_reach(left, agility), step);
    for (int i = 0; i < 3; i++) {
        double part = least(way.lengths[i], left);
        pose = segment_pose(&(Segment){.start = pose, .turn = way.turns[i]}, part);
        left -= part;
    }
    pose.position.z += clamp(point.z - from.position.z, -reach, reach);
    return pose;
}

// Grows a tree by one branch towards a point, if that is clear.
static bool extend(Search *search, Tree *tree, Vec3 point)
{
    const Leg *leg = search->leg;
    double scale = leg_scale(leg);
    double longest = greatest(LONGEST_STEP * scale,
                              vec3_distance(leg->from.pose.position, leg->to.position) / 10);
    double step = SHORTEST_STEP * scale *
                  pow(longest / (SHORTEST_STEP * scale), random_uniform(leg->random, 0, 1));

    int parent = nearest(tree, point, leg->envelope.agility.radius);
    Pose inner = tree->branches.items[parent].pose;
    Pose outer = step_towards(inner, point, step, leg->envelope.agility);
    if (!is_clear(search, tree, inner, outer))
        return false;
    ARRAY_PUSH(&tree->branches, (Branch){outer, parent});
    return true;
}

static void trace_from_root(const Search *search, const Tree *tree, int index, Path *path)
{
    const Branch *branch = &tree->branches.items[index];
    if (branch->parent < 0)
        return;
    trace_from_root(search, tree, branch->parent, path);
    steer_along(search, tree, tree->branches.items[branch->parent].pose, branch->pose, path);
}

// Joins a branch of each tree, if the way between them is clear, into a whole path.
static bool join(Search *search, int from, int to, Path *path)
{
    const Tree *forward = &search->trees[0];
    const Tree *backward = &search->trees[1];
    const Branch *branch = &backward->branches.items[to];
    if (!is_clear(search, forward, forward->branches.items[from].pose,
                  steer_reversed(branch->pose)))
        return false;

    trace_from_root(search, forward, from, path);
    path_append_part(path, &search->edge, 0, INFINITY);
    for (; branch->parent >= 0; branch = &backward->branches.items[branch->parent])
        steer_along(search, backward, backward->branches.items[branch->parent].pose, branch->pose,
                    path);
    return true;
}

bool trees_search(const Leg *leg, int work, Path *path)
{
    double radius = leg->envelope.agility.radius;
    Search search = {.leg = leg, .trees = {{.backward = false}, {.backward = true}}};
    plant(&search.trees[0], leg->from.pose, leg->any_start_yaw && radius > 0 ? ROOTS : 1);
    plant(&search.trees[1], steer_reversed(leg->to), leg->any_end_yaw && radius > 0 ? ROOTS : 1);

    path->count = 0;
    for (int i = 0; i < work && path->count == 0; i++) {
        Tree *tree = &search.trees[i % 2];
        Tree *other = &search.trees[1 - i % 2];
        if (!extend(&search, tree, sample(&search, tree, (double)i / work)))
            continue;

        // Try to meet the other tree a little way ahead of the new branch, or else draw it nearer.
        int fresh = tree->branches.count - 1;
        Pose pose = tree->branches.items[fresh].pose;
        Vec3 ahead = vec3_add_scaled(pose.position, radius, vec3_from_angles(pose.yaw, 0));
        int met = nearest(other, ahead, radius);
        if (!join(&search, tree->backward ? met : fresh, tree->backward ? fresh : met, path))
            extend(&search, other, ahead);
    }

    ARRAY_FREE(&search.trees[0].branches);
    ARRAY_FREE(&search.trees[1].branches);
    ARRAY_FREE(&search.edge);
    return path->count > 0;
}
