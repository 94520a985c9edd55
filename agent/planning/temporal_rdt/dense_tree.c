#include "agent/planning/temporal_rdt/dense_tree.h"

#include "agent/planning/shape/steer.h"
#include "agent/planning/timing/way.h"
#include "core/base/angle.h"

#define ROOTS 8           // yaws at a start that leaves its yaw free
#define SPACINGS 24       // along the benchmark at most, however tightly the vehicle turns
#define BRANCH_NODES 8    // at most
#define FAILURE_PRICE 0.5 // spacings by which each failure puts a node further off

static bool is_better(const DenseTree *tree, double length)
{
    double best = tree->best.count > 0 ? path_length(&tree->best) : INFINITY;
    return best > tree->wanted ? length < best : length > best && length <= tree->wanted;
}

// Appends the way from the start to a node.
static void trace(const DenseTree *tree, int index, Path *path)
{
    const DenseNode *node = &tree->nodes.items[index];
    if (node->parent >= 0)
        trace(tree, node->parent, path);
    for (int i = 0; i < node->count; i++)
        path_append(path, tree->segments.items[node->first + i]);
}

// Takes the step from a node to the goal as the end of the best path, if that is better and clear.
static void consider_step(DenseTree *tree, int node)
{
    if (!is_better(tree, tree->nodes.items[node].length + path_length(&tree->step)) ||
        !leg_is_clear(tree->leg, &tree->step))
        return;
    tree->best.count = 0;
    trace(tree, node, &tree->best);
    path_append_part(&tree->best, &tree->step, 0, INFINITY);
}

// Tries the primitives from a node to the goal: all six words of the car, or the airplane's one.
static void evaluate(DenseTree *tree, int node)
{
    const Leg *leg = tree->leg;
    Agility agility = leg->envelope.agility;
    Pose from = tree->nodes.items[node].pose;
    Pose to = leg->to;
    if (leg->any_end_yaw && agility.radius > 0)
        to.yaw = airplane_arrival_yaw(from, to.position, agility);

    bool car = agility.radius > 0 && way_is_level(from, to);
    tree->step.count = 0;
    if (!car && steer_between(from, to, agility, PROFILE_EVEN, &tree->step))
        consider_step(tree, node);
    for (DubinsWord word = 0; car && word < DUBINS_WORD_COUNT; word++) {
        Dubins dubins;
        if (!dubins_word(from, to, agility.radius, word, &dubins) ||
            !is_better(tree, tree->nodes.items[node].length + dubins.length))
            continue;
        tree->step.count = 0;
        way_append_dubins(from, &dubins, &tree->step);
        consider_step(tree, node);
    }
}

DenseTree dense_tree_make(const Leg *leg, double wanted)
{
    // Each slice is at least a turn's diameter long.
    double benchmark = vec3_distance(leg->from.pose.position, leg->to.position);
    DenseTree tree = {.leg = leg,
                      .wanted = wanted,
                      .slices = (int)clamp(benchmark / (2 * leg_scale(leg)), 1, SPACINGS),
                      .spacing = greatest(leg_scale(leg), benchmark / SPACINGS)};

    bool fanned = leg->any_start_yaw && leg->envelope.agility.radius > 0;
    for (int i = 0; i < (fanned ? ROOTS : 1); i++) {
        DenseNode root = {.pose = leg->from.pose, .parent = -1};
        root.pose.yaw += TAU * i / ROOTS;
        ARRAY_PUSH(&tree.nodes, root);
        evaluate(&tree, i);
    }
    return tree;
}

void dense_tree_free(DenseTree *tree)
{
    ARRAY_FREE(&tree->nodes);
    ARRAY_FREE(&tree->segments);
    ARRAY_FREE(&tree->branch);
    ARRAY_FREE(&tree->step);
    ARRAY_FREE(&tree->best);
}

double dense_tree_local_length(const DenseTree *tree, Vec3 point)
{
    Vec3 start = tree->leg->from.pose.position;
    Vec3 benchmark = vec3_sub(tree->leg->to.position, start);
    double span = vec3_dot(benchmark, benchmark);
    double share = span > 0 ? vec3_dot(vec3_sub(point, start), benchmark) / span : 0;
    double slice = clamp(floor(share * tree->slices), 0, tree->slices - 1);
    return tree->wanted * (slice + 0.5) / tree->slices;
}

// How far it is to a point, obstacles aside. The car measures its turn and straight. The airplane
// measures the straight line, and half a circle more if the point is too near or behind it.
static double metric(const Leg *leg, Pose from, Vec3 point, double straight)
{
    double radius = leg->envelope.agility.radius;
    if (radius == 0)
        return straight;
    if (way_is_level(from, (Pose){.position = point}))
        return dubins_to_point(from, vec3_xy(point), radius).length;
    bool ahead = vec2_dot(vec2_from_angle(from.yaw), vec3_xy(vec3_sub(point, from.position))) > 0;
    return ahead && straight >= radius ? straight : straight + PI * radius;
}

int dense_tree_select(const DenseTree *tree, Vec3 point, bool timely)
{
    // The newest node that is within half a slice of the local length will do.
    double local = timely ? dense_tree_local_length(tree, point) : 0;
    double tolerance = timely ? tree->wanted / tree->slices / 2 : 0;
    int best = 0;
    double smallest = INFINITY;
    for (int i = tree->nodes.count - 1; i >= 0 && smallest > tolerance; i--) {
        const DenseNode *node = &tree->nodes.items[i];
        double ahead = timely ? node->length - local : 0;
        double price = FAILURE_PRICE * tree->spacing * node->failures;
        double straight = vec3_distance(node->pose.position, point);
        if (ahead + straight + price >= smallest)
            continue;
        double error = fabs(ahead + metric(tree->leg, node->pose, point, straight)) + price;
        if (error < smallest) {
            smallest = error;
            best = i;
        }
    }
    return best;
}

// Makes a node at the end of the step under test.
static int add_node(DenseTree *tree, int parent)
{
    DenseNode node = {.pose = path_end(&tree->step),
                      .length = tree->nodes.items[parent].length + path_length(&tree->step),
                      .parent = parent,
                      .first = tree->segments.count,
                      .count = tree->step.count};
    ARRAY_EACH (const Segment, segment, &tree->step)
        ARRAY_PUSH(&tree->segments, *segment);
    ARRAY_PUSH(&tree->nodes, node);
    return tree->nodes.count - 1;
}

void dense_tree_grow(DenseTree *tree, int node, Vec3 point)
{
    // Climb no further than the branch has the track for.
    Agility agility = tree->leg->envelope.agility;
    Pose from = tree->nodes.items[node].pose;
    double reach = steer_reach(vec2_distance(vec3_xy(from.position), vec3_xy(point)), agility);
    point.z = clamp(point.z, from.position.z - reach, from.position.z + reach);
    tree->branch.count = 0;
    steer_to_point(from, point, agility, PROFILE_EVEN, &tree->branch);

    // Keep it up to the last node before anything that is in its way.
    double length = path_length(&tree->branch);
    double steps = ceil(length / tree->spacing);
    int last = node;
    for (int i = 0; i < least(steps, BRANCH_NODES); i++) {
        tree->step.count = 0;
        path_append_part(&tree->step, &tree->branch, length * i / steps, length * (i + 1) / steps);
        if (!leg_is_clear(tree->leg, &tree->step))
            break;
        last = add_node(tree, last);
        evaluate(tree, last);
    }
    tree->nodes.items[node].failures += last == node;
}
