#include "agent/planning/speed_rrt/tree.h"

#include "agent/planning/shape/steer.h"

#define LONGEST_STEP 0.18 // of the way between the ends, as de Rie's 20 m in 113 m
#define LEAST_LONGEST 4   // times the leg's scale, for ends that are close together
#define SHORTEST_STEP 0.5 // of the leg's scale
#define PATIENCE 5        // failures after which a node is taken to face a wall
#define HANDICAP                                                                                   \
    1e6 // times the square of its distance, so that it is chosen only if all others do too
#define CLIMB_SHARE 0.8 // of the height that can be gained on the way to a sample

static Node node_at(const RandomTree *tree, Pose pose, int parent)
{
    double ahead = (tree->backward ? -1 : 1) * tree->leg->envelope.agility.radius;
    Vec3 lookout = vec3_add_scaled(pose.position, ahead, vec3_from_angles(pose.yaw, 0));
    return (Node){.pose = pose, .lookout = lookout, .parent = parent};
}

void tree_plant(RandomTree *tree, Pose pose)
{
    ARRAY_PUSH(&tree->nodes, node_at(tree, pose, -1));
}

Vec3 tree_sample(const Leg *leg, double progress)
{
    Vec3 from = leg->from.pose.position, to = leg->to.position;
    double spread = (0.2 + 1.5 * progress) * (vec3_distance(from, to) + 8 * leg_scale(leg));
    Vec3 point = vec3_lerp(from, to, random_uniform(leg->random, 0, 1));
    Interval altitudes = leg->surroundings.space.altitudes;
    point.x += random_uniform(leg->random, -spread, spread);
    point.y += random_uniform(leg->random, -spread, spread);
    point.z = random_uniform(leg->random, greatest(point.z - spread / 2, altitudes.low),
                             least(point.z + spread / 2, altitudes.high));
    return point;
}

int tree_nearest(const RandomTree *tree, Vec3 point)
{
    int nearest = 0;
    double least_square = INFINITY;
    for (int i = 0; i < tree->nodes.count; i++) {
        Vec3 offset = vec3_sub(point, tree->nodes.items[i].lookout);
        double weighted =
            vec3_dot(offset, offset) * (tree->nodes.items[i].failures < PATIENCE ? 1 : HANDICAP);
        if (weighted < least_square) {
            least_square = weighted;
            nearest = i;
        }
    }
    return nearest;
}

// Adds a node if its edge is clear. Either way it takes the edge over.
static bool adopt(RandomTree *tree, int parent, Pose pose, Path edge)
{
    if (edge.count == 0 || !leg_is_clear(tree->leg, &edge)) {
        ARRAY_FREE(&edge);
        return false;
    }
    Node node = node_at(tree, pose, parent);
    node.distance = tree->nodes.items[parent].distance + path_length(&edge);
    node.edge = edge;
    ARRAY_PUSH(&tree->nodes, node);
    return true;
}

// A length of any order of magnitude up to the longest: short steps get through narrow places.
static double choose_step(const Leg *leg)
{
    double shortest = SHORTEST_STEP * leg_scale(leg);
    double longest =
        greatest(LONGEST_STEP * vec3_distance(leg->from.pose.position, leg->to.position),
                 LEAST_LONGEST * leg_scale(leg));
    return shortest * pow(longest / shortest, sqrt(random_uniform(leg->random, 0, 1)));
}

bool tree_extend(RandomTree *tree, Vec3 point)
{
    Agility agility = tree->leg->envelope.agility;
    int parent = tree_nearest(tree, point);
    Pose from = tree->nodes.items[parent].pose;
    double track = vec2_distance(vec3_xy(point), vec3_xy(from.position));
    double rise = CLIMB_SHARE * steer_reach(track, agility);
    point.z = clamp(point.z, from.position.z - rise, from.position.z + rise);

    // Take the first part of the way to the point.
    Path way = {0}, edge = {0};
    if (!steer_to_point(tree->backward ? steer_reversed(from) : from, point, agility, PROFILE_EVEN,
                        &way))
        return false;
    double step = choose_step(tree->leg);
    Pose reached = path_pose(&way, step);
    if (!tree->backward)
        path_append_part(&edge, &way, 0, step);
    ARRAY_FREE(&way);
    bool added = tree->backward ? tree_attach(tree, parent, steer_reversed(reached))
                                : adopt(tree, parent, reached, edge);
    tree->nodes.items[parent].failures += !added;
    return added;
}

bool tree_attach(RandomTree *tree, int parent, Pose pose)
{
    Pose inner = tree->nodes.items[parent].pose;
    Path edge = {0};
    steer_between(tree->backward ? pose : inner, tree->backward ? inner : pose,
                  tree->leg->envelope.agility, PROFILE_EVEN, &edge);
    return adopt(tree, parent, pose, edge);
}

void tree_retract(RandomTree *tree)
{
    ARRAY_FREE(&ARRAY_LAST(&tree->nodes).edge);
    tree->nodes.count--;
}

int tree_trace(const RandomTree *tree, int index, Path *path)
{
    const Node *node = &tree->nodes.items[index];
    if (node->parent < 0)
        return index;
    if (tree->backward)
        path_append_part(path, &node->edge, 0, INFINITY);
    int root = tree_trace(tree, node->parent, path);
    if (!tree->backward)
        path_append_part(path, &node->edge, 0, INFINITY);
    return root;
}

void tree_free(RandomTree *tree)
{
    while (tree->nodes.count > 0)
        tree_retract(tree);
    ARRAY_FREE(&tree->nodes);
}
