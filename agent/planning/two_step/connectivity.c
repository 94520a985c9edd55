#include "agent/planning/two_step/connectivity.h"

#include "core/base/angle.h"
#include "core/base/heap.h"

#define FAN_LINES 5       // in each arm of a fan; six would close a circle
#define SHORTEST_STEP 0.7 // radii
#define LONGEST_STEP 4    // radii, or a sixteenth of the way if that is more
#define PATIENCE 10       // blocked steps after which a node is no longer extended
#define MOST_SCANNED                                                                               \
    600           // buds; of more, a share is scanned, which bounds the cost of a hopeless search
#define REDRAWS 4 // of a point outside the boundary
#define NEAR_CHANCE 0.1 // of sampling near a node, which finds the way on in a narrow place

static const Bearing ANY_WAY = {NAN, NAN, 0};

typedef struct Node {
    Vec3 position;   // m
    Bearing bearing; // of the line from its parent
    int parent;      // or -1
    double cost;     // m from the root
} Node;

typedef ARRAY(Node) Tree;

// A node that may still be extended at random. These are kept apart so that they are quick to scan.
typedef struct Bud {
    Vec3 position; // m
    int node;
    int failures; // steps from it that were blocked
} Bud;

typedef struct Search {
    const Sight *sight;
    Random *random;
    Tree tree;
    ARRAY(Bud) buds;
    Heap unaimed;   // the nodes that have not yet stepped towards the goal, the nearest first
    Tree gates;     // the end region: the ways in to the goal, as a tree that grows back from it
    int node, gate; // the best join between the two
    double cost;    // m by that join; infinite until there is one
} Search;

static Bearing reversed(Bearing bearing)
{
    return (Bearing){bearing.yaw + PI, -bearing.pitch, bearing.slack};
}

// Adds a node a step from its parent, if the line to it may be used.
static bool add_node(const Sight *sight, Tree *tree, int parent, double yaw, double pitch,
                     double step)
{
    Node from = tree->items[parent];
    Vec3 to = vec3_add_scaled(from.position, step, vec3_from_angles(yaw, pitch));
    to.z = clamp(to.z, sight->space.altitudes.low, sight->space.altitudes.high);
    if (!sight_joins(sight, from.bearing, from.position, to, ANY_WAY))
        return false;
    ARRAY_PUSH(tree, (Node){.position = to,
                            .bearing = sight_bearing(sight, from.position, to),
                            .parent = parent,
                            .cost = from.cost + step});
    return true;
}

// Roots a tree. A root with a fixed yaw gets a fan: a run straight on and a turn to each side.
static void plant(const Sight *sight, Tree *tree, Vec3 root, Bearing bearing)
{
    ARRAY_PUSH(tree, (Node){.position = root, .bearing = bearing, .parent = -1});
    for (int side = -1; side <= 1 && !isnan(bearing.yaw); side++) {
        int parent = 0;
        for (int i = 0; i < FAN_LINES; i++) {
            double yaw = bearing.yaw + side * (i + 0.5) * TAU / (FAN_LINES + 1);
            if (!add_node(sight, tree, parent, yaw, 0, sight->radius))
                break;
            parent = tree->count - 1;
        }
    }
}

// Notes the best way from a node into the end region, if it is the best so far.
static void try_gates(Search *search, int index)
{
    const Node *node = &search->tree.items[index];
    for (int i = 0; i < search->gates.count; i++) {
        const Node *gate = &search->gates.items[i];
        double cost = node->cost + vec3_distance(node->position, gate->position) + gate->cost;
        if (cost < search->cost && sight_joins(search->sight, node->bearing, node->position,
                                               gate->position, reversed(gate->bearing))) {
            search->node = index;
            search->gate = i;
            search->cost = cost;
        }
    }
}

static void welcome(Search *search, int index)
{
    Vec3 position = search->tree.items[index].position;
    ARRAY_PUSH(&search->buds, (Bud){position, index, 0});
    heap_push(&search->unaimed, vec3_distance(position, search->sight->to), index);
    try_gates(search, index);
}

// Steps a random distance towards a point, turning and climbing no more than the limits allow.
static bool extend(Search *search, int parent, Vec3 point)
{
    const Sight *sight = search->sight;
    const Node *node = &search->tree.items[parent];
    double shortest = SHORTEST_STEP * sight->radius;
    double longest =
        greatest(LONGEST_STEP * sight->radius, vec3_distance(sight->from, sight->to) / 16);
    double step = shortest * pow(longest / shortest, random_uniform(search->random, 0, 1));
    Bearing way = sight_bearing(sight, (Vec3){0},
                                vec3_scale(vec3_unit(vec3_sub(point, node->position)), step));
    way.pitch = clamp(way.pitch, -sight->climb, sight->climb);
    Vec2 corner = sight_corner(node->bearing, way);
    double excess = greatest(vec2_length(corner) - node->bearing.slack - way.slack, 0);
    Vec2 back = vec2_scale(vec2_unit(corner), excess);

    if (!add_node(sight, &search->tree, parent, way.yaw - back.x, way.pitch - back.y, step))
        return false;
    welcome(search, search->tree.count - 1);
    return true;
}

// Extends the nearest bud, and drops it if it is blocked too often.
static void extend_to_point(Search *search, Vec3 point)
{
    int nearest = 0;
    double shortest = INFINITY;
    int stride = 1 + search->buds.count / MOST_SCANNED;
    for (int i = random_below(search->random, stride); i < search->buds.count; i += stride) {
        Vec3 offset = vec3_sub(point, search->buds.items[i].position);
        if (vec3_dot(offset, offset) < shortest) {
            shortest = vec3_dot(offset, offset);
            nearest = i;
        }
    }
    if (!extend(search, search->buds.items[nearest].node, point) &&
        ++search->buds.items[nearest].failures >= PATIENCE && search->buds.count > 1)
        ARRAY_REMOVE(&search->buds, nearest);
}

static void extend_to_goal(Search *search)
{
    const Node *gate = &search->gates.items[random_below(search->random, search->gates.count)];
    if (search->unaimed.count > 0)
        extend(search, heap_pop(&search->unaimed).value, gate->position);
}

// A point near a node, or in a disc round the two ends that widens as the search goes on.
static Vec3 random_point(const Search *search, double progress)
{
    const Sight *sight = search->sight;
    Random *random = search->random;
    Vec3 center = vec3_lerp(sight->from, sight->to, 0.5);
    double reach =
        (0.6 + 2 * progress) * (vec3_distance(sight->from, sight->to) + 8 * sight->radius);
    if (random_chance(random, NEAR_CHANCE)) {
        center = search->tree.items[random_below(random, search->tree.count)].position;
        reach = 4 * sight->radius;
    }

    Vec2 outward = vec2_from_angle(random_uniform(random, 0, TAU));
    Vec2 place =
        vec2_add_scaled(vec3_xy(center), reach * sqrt(random_uniform(random, 0, 1)), outward);
    Interval altitudes = sight->space.altitudes;
    double rise = fabs(sight->to.z - sight->from.z) / 2 + reach / 4;
    return vec3_at(place, random_uniform(random, greatest(center.z - rise, altitudes.low),
                                         least(center.z + rise, altitudes.high)));
}

// A random point that is inside the boundary, unless that is too rare.
static Vec3 sample(const Search *search, double progress)
{
    const Polygon *boundary = &search->sight->space.world->airspace.boundary;
    Vec3 point = random_point(search, progress);
    for (int i = 0;
         i < REDRAWS && boundary->count > 0 && !polygon_contains(boundary, vec3_xy(point)); i++)
        point = random_point(search, progress);
    return point;
}

static void trace_from_root(const Tree *tree, int index, Chain *chain)
{
    if (index < 0)
        return;
    trace_from_root(tree, tree->items[index].parent, chain);
    ARRAY_PUSH(chain, tree->items[index].position);
}

bool connectivity_search(const Sight *sight, int *rounds, Random *random, Chain *chain)
{
    Search search = {.sight = sight, .random = random, .cost = INFINITY};
    plant(sight, &search.tree, sight->from, sight->first);
    plant(sight, &search.gates, sight->to, reversed(sight->last));
    for (int i = 0; i < search.tree.count; i++)
        welcome(&search, i);

    for (int work = *rounds; *rounds > 0 && isinf(search.cost); --*rounds) {
        extend_to_point(&search, sample(&search, 1 - (double)*rounds / work));
        extend_to_goal(&search);
    }

    chain->count = 0;
    if (isfinite(search.cost)) {
        trace_from_root(&search.tree, search.node, chain);
        for (int i = search.gate; i >= 0; i = search.gates.items[i].parent)
            ARRAY_PUSH(chain, search.gates.items[i].position);
    }
    ARRAY_FREE(&search.tree);
    ARRAY_FREE(&search.buds);
    ARRAY_FREE(&search.unaimed);
    ARRAY_FREE(&search.gates);
    return chain->count > 0;
}
