#include "agent/planning/automatic/space/tangents.h"

#include "agent/planning/shape/corners.h"
#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"
#include "core/base/heap.h"
#include "core/base/table.h"

#define STANDOFF 0.004  // of the leg's scale: how far a corner lies beyond the clearance
#define GREED 1.005     // weight of the distance to go; the path is within it of the graph's best
#define YAW_BINS 12     // a place is passed once in each
#define GATE_RANGE 6    // turn radii from the goal within which its gates are tried
#define SPARE_CLIMB 0.7 // of the climb that is counted on for reaching the goal's altitude
#define FLANK_STEPS 8   // bisections to find where a line meets an obstacle

// Turns, in quarters, that lead out of the start and into the goal; zero is a straight.
static const int MANOEUVRES[] = {0, 1, -1, 2, -2};

enum {
    AIM_POINT = -1,
    AIM_GOAL = -2
}; // or else the index of a gate

// A pose that has been reached.
typedef struct Node {
    Pose pose;
    double cost; // m from the start
    int parent;  // node, or -1
    int first;   // where the edge from its parent starts in `Search.edges`
    int count;   // of that edge's segments
    int blocker; // what it is going round, or -1
} Node;

// An edge that has not been tested.
typedef struct Aim {
    Vec3 point;
    int from;    // node
    int kind;    // AIM_POINT, AIM_GOAL or a gate
    int blocker; // what it goes round, or -1
    int place;   // names the point, the same from every node
} Aim;

// The corners of one obstacle, or of the boundary, in `Search.corners`.
typedef struct Blocker {
    const Obstacle *obstacle; // NULL for the boundary
    int first, count;
} Blocker;

typedef struct Search {
    const Leg *leg;
    const Space *space;
    Agility agility;
    double reach; // m from an obstacle to its corners' outline
    double stop;  // m that a corner costs
    ARRAY(Node) nodes;
    ARRAY(Aim) aims;
    ARRAY(Blocker) blockers;
    CornerArray corners;
    ARRAY(Segment) gates; // clear ways into the goal
    ARRAY(Segment) edges; // of every node
    Path edge;            // the one being tested
    Heap open;            // aims, and the complements of nodes at the goal
    Table known;          // obstacle -> blocker + 1
    Table fanned;         // node and blocker -> whether it has been aimed round
    Table passed;         // place, yaw and altitude -> node + 1
} Search;

static bool is_clear(const Search *search, const Path *path)
{
    return clearance_of_path(search->space, path, 0).barrier == BARRIER_NONE;
}

static void aim_at(Search *search, Aim aim)
{
    const Node *from = &search->nodes.items[aim.from];
    double estimate = from->cost + vec3_distance(from->pose.position, aim.point) +
                      GREED * vec3_distance(aim.point, search->leg->to.position);
    if (aim.kind == AIM_GOAL)
        estimate += (GREED - 1) * vec3_distance(from->pose.position, aim.point);
    heap_push(&search->open, estimate, search->aims.count);
    ARRAY_PUSH(&search->aims, aim);
}

// Makes a node at the end of the edge under test.
static int add_node(Search *search, int parent, int blocker)
{
    double cost = path_length(&search->edge) + search->stop;
    Node node = {path_end(&search->edge), cost,   parent, search->edges.count,
                 search->edge.count,      blocker};
    if (parent >= 0)
        node.cost += search->nodes.items[parent].cost;
    ARRAY_EACH (const Segment, segment, &search->edge)
        ARRAY_PUSH(&search->edges, *segment);
    ARRAY_PUSH(&search->nodes, node);
    return search->nodes.count - 1;
}

static void aim_at_goal(Search *search, int node)
{
    aim_at(search, (Aim){search->leg->to.position, node, AIM_GOAL, -1, 0});
}

static int blocker_of(Search *search, const Obstacle *obstacle)
{
    int *known = table_at(&search->known, (uintptr_t)obstacle);
    if (*known == 0) {
        Blocker blocker = {obstacle, search->corners.count, 0};
        const Airspace *airspace = &search->space->world->airspace;
        if (obstacle)
            corners_of_obstacle(obstacle, search->reach, &search->corners);
        else
            corners_of_boundary(&airspace->boundary, search->reach - airspace->clearance,
                                &search->corners);
        blocker.count = search->corners.count - blocker.first;
        ARRAY_PUSH(&search->blockers, blocker);
        *known = search->blockers.count;
    }
    return *known - 1;
}

// The altitude at which to pass a corner. It climbs towards the goal but stays high for as long as
// it can, since there is more room above.
static double altitude_at(const Search *search, Vec3 from, Vec2 corner)
{
    Vec3 goal = search->leg->to.position;
    if (fabs(goal.z - from.z) < 1e-6)
        return goal.z;
    double there = vec2_distance(vec3_xy(from), corner);
    double onward = vec2_distance(corner, vec3_xy(goal));
    double wanted = least(from.z, goal.z + SPARE_CLIMB * steer_reach(onward, search->agility));
    if (goal.z > from.z)
        wanted = from.z + (goal.z - from.z) * there / (there + onward + 1e-9);
    double reach = steer_reach(there, search->agility);
    return clamp(wanted, from.z - reach, from.z + reach);
}

// The last point, on the way from a to b, that is still clear of an obstacle's footprint.
static Vec2 flank(const Search *search, const Obstacle *obstacle, Vec2 a, Vec2 b)
{
    double z = clamp(obstacle->center.z, obstacle->base, obstacle->top);
    for (int i = 0; i < FLANK_STEPS; i++) {
        Vec2 middle = vec2_lerp(a, b, 0.5);
        if (obstacle_within(obstacle, vec3_at(a, z), vec3_at(middle, z), search->reach))
            b = middle;
        else
            a = middle;
    }
    return a;
}

// Aims over or under an obstacle: at its near side or, once at that altitude, its far side.
static void aim_across(Search *search, Aim blocked, int blocker, double altitude, int side)
{
    if (altitude < search->space->altitudes.low || altitude > search->space->altitudes.high ||
        isinf(altitude))
        return;
    const Obstacle *obstacle = search->blockers.items[blocker].obstacle;
    Vec3 from = search->nodes.items[blocked.from].pose.position;
    bool there = side * (from.z - altitude) > -1e-6;
    Vec3 point =
        there ? vec3_at(flank(search, obstacle, vec3_xy(blocked.point), vec3_xy(from)), from.z)
              : vec3_at(flank(search, obstacle, vec3_xy(from), vec3_xy(blocked.point)), altitude);
    int place = -1 - (4 * blocker + 2 * there + (side > 0));
    aim_at(search, (Aim){point, blocked.from, AIM_POINT, blocker, place});
}

// Aims round, over and under what blocked an edge, once for each node.
static void fan_out(Search *search, Aim blocked, const Obstacle *obstacle)
{
    int index = blocker_of(search, obstacle);
    int *fanned = table_at(&search->fanned, (uint64_t)blocked.from << 32U | (uint64_t)index);
    if ((*fanned)++ > 0)
        return;

    // Beside its own obstacle a turning vehicle swings wide, and reaches corners that it cannot
    // see.
    Node from = search->nodes.items[blocked.from];
    Blocker blocker = search->blockers.items[index];
    bool swings = from.blocker == index && search->agility.radius > 0;
    for (int i = blocker.first; i < blocker.first + blocker.count; i++) {
        Vec2 corner = search->corners.items[i].position;
        double distance = vec2_distance(corner, vec3_xy(from.pose.position));
        if (distance < 1e-6)
            continue;
        if ((swings && distance < 4 * search->agility.radius) ||
            corner_is_tangent(&search->corners.items[i], vec3_xy(from.pose.position))) {
            Vec3 point = vec3_at(corner, altitude_at(search, from.pose.position, corner));
            aim_at(search, (Aim){point, blocked.from, AIM_POINT, index, i});
        }
    }
    if (obstacle) {
        aim_across(search, blocked, index, obstacle->top + search->reach, 1);
        aim_across(search, blocked, index, obstacle->base - search->reach, -1);
    }
}

// Builds an aim's edge.
static bool build_edge(Search *search, Aim aim, Profile profile)
{
    const Leg *leg = search->leg;
    Pose from = search->nodes.items[aim.from].pose;
    if (aim.from == 0 && leg->any_start_yaw)
        from.yaw = vec2_angle(vec3_xy(vec3_sub(aim.point, from.position)));

    search->edge.count = 0;
    if (aim.kind == AIM_POINT || (aim.kind == AIM_GOAL && leg->any_end_yaw && leg->to.pitch == 0))
        return steer_to_point(from, aim.point, search->agility, profile, &search->edge);
    if (aim.kind == AIM_GOAL)
        return steer_between(from, leg->to, search->agility, profile, &search->edge);

    Segment gate = search->gates.items[aim.kind];
    if (!steer_between(from, gate.start, search->agility, profile, &search->edge))
        return false;
    path_append(&search->edge, gate);
    return true;
}

// Tests the edge that has been built and, if it is blocked, the one that stays highest. Aims round
// what blocks them.
static bool test_edge(Search *search, Aim aim)
{
    Breach breach = clearance_of_path(search->space, &search->edge, 0);
    if (breach.barrier == BARRIER_NONE)
        return true;
    if (breach.barrier != BARRIER_ALTITUDE)
        fan_out(search, aim, breach.obstacle);

    double rise = aim.point.z - search->nodes.items[aim.from].pose.position.z;
    return search->agility.radius > 0 && fabs(rise) > 1e-6 &&
           build_edge(search, aim, rise > 0 ? PROFILE_EARLY : PROFILE_LATE) &&
           is_clear(search, &search->edge);
}

// Names a place together with the bins of the yaw and the altitude at which it is passed.
static uint64_t passage_key(const Search *search, int place, Pose pose)
{
    double yaw = search->agility.radius > 0 ? angle_positive(pose.yaw) * YAW_BINS / TAU : 0;
    int64_t layer = llround(pose.position.z / greatest(search->reach, leg_scale(search->leg) / 4));
    return (uint64_t)(uint32_t)place << 32U | ((uint64_t)layer & 0xFFFFFFU) << 8U | (uint64_t)yaw;
}

static void try_point(Search *search, Aim aim)
{
    // An edge is not worth testing if its place has been passed in the same way for less.
    uint64_t key = passage_key(search, aim.place, path_end(&search->edge));
    int rival = *table_at(&search->passed, key) - 1;
    double cost = search->nodes.items[aim.from].cost + path_length(&search->edge) + search->stop;
    if ((rival >= 0 && search->nodes.items[rival].cost <= cost + 1e-6) || !test_edge(search, aim))
        return;
    int node = add_node(search, aim.from, aim.blocker);
    *table_at(&search->passed, key) = node + 1;
    aim_at_goal(search, node);
}

static void try_goal(Search *search, Aim aim)
{
    if (test_edge(search, aim)) {
        int node = add_node(search, aim.from, -1);
        heap_push(&search->open, search->nodes.items[node].cost, ~node);
        return;
    }

    // The last turn may be all that is blocked: come in by another.
    Vec3 from = search->nodes.items[aim.from].pose.position;
    if (aim.kind == AIM_GOAL && search->gates.count > 0 &&
        (vec3_distance(from, aim.point) < GATE_RANGE * search->agility.radius ||
         clearance_of_line(search->space, from, aim.point)))
        for (int i = 0; i < search->gates.count; i++)
            aim_at(search, (Aim){search->gates.items[i].start.position, aim.from, i, -1, 0});
}

// Makes a manoeuvre from a pose the edge under test.
static void set_manoeuvre(Search *search, Pose pose, int quarters)
{
    double radius = search->agility.radius;
    search->edge.count = 0;
    path_append(&search->edge, quarters == 0 ? (Segment){.start = pose, .length = 2 * radius}
                                             : steer_turn(pose, radius, quarters * PI / 2));
}

// Starts from the start and from each manoeuvre out of it, and finds the gates of the goal.
static void open_ends(Search *search)
{
    const Leg *leg = search->leg;
    path_append(&search->edge, (Segment){.start = leg->from.pose});
    aim_at_goal(search, add_node(search, -1, -1));
    for (int i = 0; i < COUNT_OF(MANOEUVRES) && search->agility.radius > 0; i++) {
        set_manoeuvre(search, leg->from.pose, MANOEUVRES[i]);
        if (!leg->any_start_yaw && fabs(leg->from.pose.pitch) < 1e-9 &&
            is_clear(search, &search->edge))
            aim_at_goal(search, add_node(search, 0, -1));

        set_manoeuvre(search, steer_reversed(leg->to), MANOEUVRES[i]);
        if (!leg->any_end_yaw && leg->to.pitch == 0 && is_clear(search, &search->edge)) {
            set_manoeuvre(search, steer_reversed(path_end(&search->edge)), -MANOEUVRES[i]);
            ARRAY_PUSH(&search->gates, search->edge.items[0]);
        }
    }
}

static void trace(const Search *search, int index, Path *path)
{
    const Node *node = &search->nodes.items[index];
    if (node->parent >= 0)
        trace(search, node->parent, path);
    for (int i = 0; i < node->count; i++)
        path_append(path, search->edges.items[node->first + i]);
}

static void search_free(Search *search)
{
    ARRAY_FREE(&search->nodes);
    ARRAY_FREE(&search->aims);
    ARRAY_FREE(&search->blockers);
    ARRAY_FREE(&search->corners);
    ARRAY_FREE(&search->gates);
    ARRAY_FREE(&search->edges);
    ARRAY_FREE(&search->edge);
    ARRAY_FREE(&search->open);
    table_free(&search->known);
    table_free(&search->fanned);
    table_free(&search->passed);
}

bool tangents_search(const Leg *leg, int work, Path *path)
{
    const Space *space = &leg->surroundings.space;
    const Envelope *envelope = &leg->envelope;
    Search search = {
        .leg = leg,
        .space = space,
        .agility = envelope->agility,
        .reach = space->world->airspace.clearance + space->margin +
                 greatest(STANDOFF * leg_scale(leg), 0.005),
        .stop = envelope->hovers ? square(envelope->cruise) / envelope->acceleration : 0,
    };
    open_ends(&search);

    path->count = 0;
    for (; work > 0 && search.open.count > 0 && path->count == 0; work--) {
        int next = heap_pop(&search.open).value;
        if (next < 0) {
            trace(&search, ~next, path);
            continue;
        }
        Aim aim = search.aims.items[next];
        if (!build_edge(&search, aim, PROFILE_EVEN))
            continue;
        if (aim.kind == AIM_POINT)
            try_point(&search, aim);
        else
            try_goal(&search, aim);
    }
    search_free(&search);
    return path->count > 0;
}
