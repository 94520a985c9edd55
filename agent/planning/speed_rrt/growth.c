#include "agent/planning/speed_rrt/growth.h"

#include "agent/planning/speed_rrt/tree.h"
#include "core/base/angle.h"

#define GOAL_BIAS 0.05 // de Rie's
#define ROOTS 8        // yaws at a start that leaves its yaw free

// What is stored with the edge that leads to a node.
typedef struct Label {
    IntervalArray trapeziums; // TP: m/s. All share one origin, so each is a range of speeds
    ShadowArray forbidden;    // FT: measured from the edge's own start, however that is reached
} Label;

typedef struct Search {
    const Leg *leg;
    const Sky *sky; // or NULL
    Method method;
    RandomTree tree;
    ARRAY(Label) labels; // one for each node
} Search;

Interval growth_speeds(const Leg *leg)
{
    return speeds_along(&leg->envelope,
                        vec3_unit(vec3_sub(leg->to.position, leg->from.pose.position)));
}

static void plant(Search *search)
{
    const Leg *leg = search->leg;
    int roots = leg->any_start_yaw && leg->envelope.agility.radius > 0 ? ROOTS : 1;
    for (int i = 0; i < roots; i++) {
        Pose pose = leg->from.pose;
        pose.yaw += TAU * i / roots;
        tree_plant(&search->tree, pose);
        Label label = {0};
        speeds_reset(&label.trapeziums, growth_speeds(leg));
        ARRAY_PUSH(&search->labels, label);
    }
}

static void drop_label(Search *search)
{
    ARRAY_FREE(&ARRAY_LAST(&search->labels).trapeziums);
    ARRAY_FREE(&ARRAY_LAST(&search->labels).forbidden);
    search->labels.count--;
}

static void retract(Search *search)
{
    tree_retract(&search->tree);
    drop_label(search);
}

// Labels the newest node. TP keeps it only if it has a trapezium from which to arrive in time.
static bool label_newest(Search *search)
{
    const Node *node = &ARRAY_LAST(&search->tree.nodes);
    ARRAY_PUSH(&search->labels, (Label){0});
    Label *label = &ARRAY_LAST(&search->labels);
    if (!search->sky)
        return true;
    if (search->method == METHOD_FORBIDDEN_TIMES) {
        sky_shadows(search->sky, &node->edge, 0, ANY_SPEED, &label->forbidden);
        return true;
    }

    double shortest = node->distance + vec3_distance(node->pose.position, search->leg->to.position);
    ARRAY_ASSIGN(&label->trapeziums, &search->labels.items[node->parent].trapeziums);
    speeds_keep(&label->trapeziums,
                (Interval){speeds_on_time(search->leg, shortest).low, INFINITY});
    speeds_clear(&label->trapeziums, search->sky, METHOD_TRAPEZIUMS, &node->edge,
                 search->tree.nodes.items[node->parent].distance);
    if (label->trapeziums.count > 0)
        return true;
    retract(search);
    return false;
}

// Whether the newest node is reached at a constant speed, within the leg's window.
static bool query(const Search *search)
{
    const Node *nodes = search->tree.nodes.items;
    int index = search->tree.nodes.count - 1;
    bool timed = search->method == METHOD_FORBIDDEN_TIMES;
    IntervalArray speeds = {0};
    ARRAY_ASSIGN(&speeds, &search->labels.items[timed ? 0 : index].trapeziums);
    speeds_keep(&speeds, speeds_on_time(search->leg, nodes[index].distance));
    for (; timed && speeds.count > 0 && nodes[index].parent >= 0; index = nodes[index].parent)
        speeds_forbid(&speeds, &search->labels.items[index].forbidden,
                      nodes[nodes[index].parent].distance);
    bool reached = speeds.count > 0;
    ARRAY_FREE(&speeds);
    return reached;
}

// Tries an edge from a node to the goal, and keeps it only if that solves the leg.
static bool attempt_goal(Search *search, int index)
{
    const Leg *leg = search->leg;
    Pose goal = leg->to;
    if (leg->any_end_yaw && leg->envelope.agility.radius > 0 && index > 0)
        goal.yaw = airplane_arrival_yaw(search->tree.nodes.items[index].pose, goal.position,
                                        leg->envelope.agility);
    if (!tree_attach(&search->tree, index, goal) || !label_newest(search))
        return false;
    if (!search->sky || query(search))
        return true;
    retract(search);
    return false;
}

bool growth_path(const Leg *leg, const Sky *sky, Method method, int samples, Path *path)
{
    Search search = {.leg = leg, .sky = sky, .method = method, .tree = {.leg = leg}};
    plant(&search);
    bool found = !sky && attempt_goal(&search, 0);
    for (int i = 0; i < samples && !found; i++) {
        Vec3 point = random_chance(leg->random, GOAL_BIAS) ? leg->to.position
                                                           : tree_sample(leg, (double)i / samples);
        found = tree_extend(&search.tree, point) && label_newest(&search) &&
                attempt_goal(&search, search.tree.nodes.count - 1);
    }

    path->count = 0;
    if (found)
        tree_trace(&search.tree, search.tree.nodes.count - 1, path);
    while (search.labels.count > 0)
        drop_label(&search);
    ARRAY_FREE(&search.labels);
    tree_free(&search.tree);
    return found;
}
