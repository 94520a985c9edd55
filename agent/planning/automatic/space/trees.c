#include "agent/planning/automatic/space/trees.h"

#include "agent/planning/automatic/space/doors.h"
#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"

#define ROOTS 24           // yaws at an end that leaves its yaw free
#define ELBOW_ROOM 5       // times the leg's scale, round everything, beyond which nothing grows
#define EXHAUSTED 2000     // turns for every cell of a tree, after which it is taken to be shut in
#define NIMBLE_SHARE 0.004 // of the work: the same for a vehicle that turns on the spot
#define BALANCE 0.3        // the power of its number of cells by which a tree gets fewer turns
#define SLACK 1.45         // the factor by which shortcuts may shorten a path
#define RUN_OUT 0.6        // turn radii that must be clear ahead of a new branch
#define NARROW 0.07        // of the leg's scale: the room in a narrow place

// The shares of the turns in which a tree tries a door, and of the others in which a branch:
#define DOOR_SHARE 0.4
#define LEAP_SHARE 0.05  // tries for any branch of the other tree
#define THREAD_SHARE 0.2 // feels its way

// Feeling the way, arc by arc.
#define THREAD_ON 0.75       // the chance of another arc
#define SHORTEST_THREAD 0.08 // of the leg's scale
#define WIDENING 1.3         // the factor by which the room is taken to grow with each

// Doors.
#define LOOKS 4           // for a branch that leads to a pose
#define PASS_OVER 0.7     // the chance of passing over a door that seems to have no branch near it
#define PORCH_STEPS 2     // the most that are taken backwards out of a door
#define PORCH_THREADS 0.6 // the share of them that feel their way
#define FAR_EFFORT 3      // turns that a door is charged when it is passed over
#define REACHED_EFFORT 8  // and when it is reached

typedef struct Tree {
    Thicket thicket;
    Doors doors;
} Tree;

typedef struct Search {
    const Leg *leg;
    Interval lengths; // m
    Tree trees[2];    // from the start, and from the goal
    Vec3 low, high;   // m, the box in which the trees grow
    Path edge;        // the one last tested
    Path porch;       // from a door outwards
    int work;         // edges left to test
    Path *path;       // empty until the trees meet
} Search;

static Thicket *other_of(Search *search, const Thicket *thicket)
{
    return &search->trees[thicket == &search->trees[0].thicket].thicket;
}

static Breach test_edge(Search *search, Pose from, Pose to)
{
    const Leg *leg = search->leg;
    search->work--;
    search->edge.count = 0;
    if (!steer_between(from, to, leg->envelope.agility, PROFILE_EVEN, &search->edge))
        return (Breach){.barrier = BARRIER_ALTITUDE};
    return clearance_of_path(&leg->surroundings.space, &search->edge, 0);
}

// Makes the whole path through a branch of each tree, if the way between them is clear.
static Breach join(Search *search, Thicket *thicket, int branch, int met)
{
    Thicket *other = other_of(search, thicket);
    Breach breach = test_edge(search, thicket->branches.items[branch].pose,
                              steer_reversed(other->branches.items[met].pose));
    double length = thicket->branches.items[branch].length + path_length(&search->edge) +
                    other->branches.items[met].length;
    if (breach.barrier != BARRIER_NONE || length < search->lengths.low ||
        length > SLACK * search->lengths.high)
        return breach;

    Path halves[2] = {0};
    bool backward = thicket != &search->trees[0].thicket;
    thicket_trace(thicket, branch, &halves[backward]);
    path_append_part(&halves[backward], &search->edge, 0, INFINITY);
    thicket_trace(other, met, &halves[!backward]);
    ARRAY_ASSIGN(search->path, &halves[0]);
    steer_back_along(&halves[1], search->path);
    ARRAY_FREE(&halves[0]);
    ARRAY_FREE(&halves[1]);
    return breach;
}

static bool in_bounds(const Search *search, Vec3 point)
{
    return point.x >= search->low.x && point.x <= search->high.x && point.y >= search->low.y &&
           point.y <= search->high.y && point.z >= search->low.z && point.z <= search->high.z;
}

// Adds a branch at the end of the edge, and looks for the other tree ahead of it. Returns the
// branch, or -1 if it is out of bounds.
static int adopt(Search *search, Thicket *thicket, int parent, double room)
{
    Pose pose = path_end(&search->edge);
    double behind = thicket->branches.items[parent].length + path_length(&search->edge);
    double ahead =
        vec3_distance(pose.position, other_of(search, thicket)->branches.items[0].pose.position);
    if (!in_bounds(search, pose.position) || behind / SLACK + ahead > search->lengths.high)
        return -1;
    int branch =
        thicket_add(thicket, parent, &search->edge, room < NARROW * leg_scale(search->leg));
    int met = thicket_leading_to(other_of(search, thicket), steer_reversed(pose), LOOKS);
    if (met >= 0 && search->path->count == 0)
        join(search, thicket, branch, met);
    return branch;
}

static Breach extend(Search *search, Thicket *thicket, int parent, Bypass to)
{
    Pose pose = to.pose;
    Breach breach = test_edge(search, thicket->branches.items[parent].pose, pose);
    if (breach.barrier == BARRIER_NONE && bypass_can_fly_on(search->leg, pose, RUN_OUT))
        adopt(search, thicket, parent, to.room);
    return breach;
}

// Grows by arcs that feel their way between barriers, for as long as that is not easy.
static void thread(Search *search, Thicket *thicket, int parent, double room)
{
    while (parent >= 0) {
        Segment arc;
        int tests = bypass_thread(search->leg, thicket->branches.items[parent].pose, &arc);
        search->work -= tests;
        if (arc.length < SHORTEST_THREAD * leg_scale(search->leg))
            return;
        search->edge.count = 0;
        path_append(&search->edge, arc);
        parent = adopt(search, thicket, parent, room);
        room *= WIDENING;
        if (tests == 1 || !random_chance(search->leg->random, THREAD_ON))
            return;
    }
}

// Tries for a way past what blocked the edge last tested.
static void go_round(Search *search, Thicket *thicket, int parent, Breach breach)
{
    Bypass bypass;
    if (breach.barrier == BARRIER_NONE || breach.barrier == BARRIER_ALTITUDE)
        return;
    search->work--;
    if (!bypass_choose(search->leg, &search->edge, breach, &bypass))
        return;
    for (int i = 0; i < 2 && bypass.room < INFINITY; i++)
        doors_add(&search->trees[i].doors, &search->trees[i].thicket, bypass);
    extend(search, thicket, parent, bypass);
}

// Lays a clear way of a few random steps backwards out of a door. Returns where it ends.
static Pose lay_porch(Search *search, Pose door)
{
    const Leg *leg = search->leg;
    Pose pose = steer_reversed(door);
    search->porch.count = 0;
    for (int i = random_below(leg->random, PORCH_STEPS + 1); i > 0; i--) {
        if (leg->envelope.agility.radius > 0 && random_chance(leg->random, PORCH_THREADS)) {
            Segment arc;
            search->work -= bypass_thread(leg, pose, &arc);
            path_append(&search->porch, arc);
            pose = path_end(&search->porch);
            continue;
        }
        Pose next = bypass_wander(leg, pose);
        if (test_edge(search, pose, next).barrier == BARRIER_NONE) {
            path_append_part(&search->porch, &search->edge, 0, INFINITY);
            pose = next;
        }
    }
    return steer_reversed(pose);
}

// Tries to reach a door, and to go on through it. Returns the effort to charge it with.
static double enter(Search *search, Thicket *thicket, Bypass door)
{
    const Leg *leg = search->leg;
    if (thicket_leading_to(thicket, door.pose, LOOKS) < 0 && random_chance(leg->random, PASS_OVER))
        return FAR_EFFORT;
    Pose step = lay_porch(search, door.pose);
    int parent = thicket_leading_to(thicket, step, LOOKS);
    if (parent < 0)
        return 1;
    Breach breach = test_edge(search, thicket->branches.items[parent].pose, step);
    if (breach.barrier != BARRIER_NONE) {
        go_round(search, thicket, parent, breach);
        return 1;
    }
    steer_back_along(&search->porch, &search->edge);
    int branch = adopt(search, thicket, parent, door.room);
    if (leg->envelope.agility.radius > 0)
        thread(search, thicket, branch, door.room);
    return REACHED_EFFORT;
}

static void try_door(Search *search, Tree *tree)
{
    HeapEntry turn = heap_pop(&tree->doors.turns);
    double effort = enter(search, &tree->thicket, tree->doors.all.items[turn.value]);
    doors_charge(&tree->doors, search->leg, turn, effort);
}

// Either tree, but more often the smaller.
static Tree *choose_tree(Search *search)
{
    double first = pow(search->trees[0].thicket.cells.count, BALANCE);
    double second = pow(search->trees[1].thicket.cells.count, BALANCE);
    return &search->trees[random_chance(search->leg->random, first / (first + second))];
}

static void grow(Search *search, Thicket *thicket)
{
    const Leg *leg = search->leg;
    int parent = thicket_next(thicket);
    Pose pose = thicket->branches.items[parent].pose;
    double choice = random_uniform(leg->random, 0, 1);
    if (choice < LEAP_SHARE) {
        int met = random_below(leg->random, other_of(search, thicket)->branches.count);
        go_round(search, thicket, parent, join(search, thicket, parent, met));
    } else if (choice < LEAP_SHARE + THREAD_SHARE && leg->envelope.agility.radius > 0) {
        thread(search, thicket, parent, INFINITY);
    } else {
        go_round(search, thicket, parent,
                 extend(search, thicket, parent, (Bypass){bypass_wander(leg, pose), INFINITY}));
    }
}

static void plant(Search *search, Tree *tree, Pose pose, bool any_yaw)
{
    const Leg *leg = search->leg;
    tree->thicket = thicket_make(leg, search->lengths.low);
    int roots = any_yaw && leg->envelope.agility.radius > 0 ? ROOTS : 1;
    for (int i = 0; i < roots; i++) {
        Segment root = {.start = {pose.position, pose.yaw + TAU * i / roots, pose.pitch}};
        thicket_add(&tree->thicket, -1, &(Path){&root, 1, 1}, false);
    }
}

// Widens the box to hold a point, and the room to turn beyond a radius round it.
static void include(Search *search, Vec3 point, double radius)
{
    double pad = radius + search->leg->surroundings.space.world->airspace.clearance +
                 search->leg->surroundings.space.margin + ELBOW_ROOM * leg_scale(search->leg);
    Vec3 low = search->low;
    Vec3 high = search->high;
    search->low = (Vec3){least(low.x, point.x - pad), least(low.y, point.y - pad),
                         least(low.z, point.z - pad)};
    search->high = (Vec3){greatest(high.x, point.x + pad), greatest(high.y, point.y + pad),
                          greatest(high.z, point.z + pad)};
}

static void set_bounds(Search *search)
{
    const Leg *leg = search->leg;
    const Space *space = &leg->surroundings.space;
    search->low = search->high = leg->to.position;
    include(search, leg->to.position, 0);
    include(search, leg->from.pose.position, 0);
    ARRAY_EACH (const Obstacle, obstacle, &space->world->obstacles)
        include(search, obstacle->center, obstacle->radius);
    ARRAY_EACH (const Obstacle, obstacle, &space->extra)
        include(search, obstacle->center, obstacle->radius);
    ARRAY_EACH (const Vec2, vertex, &space->world->airspace.boundary)
        include(search, vec3_at(*vertex, leg->to.position.z), 0);
}

bool trees_search(const Leg *leg, Interval lengths, int work, Path *path)
{
    Search search = {.leg = leg, .lengths = lengths, .work = work, .path = path};
    set_bounds(&search);
    plant(&search, &search.trees[0], leg->from.pose, leg->any_start_yaw);
    plant(&search, &search.trees[1], steer_reversed(leg->to), leg->any_end_yaw);

    double exhausted = leg->envelope.agility.radius > 0 ? EXHAUSTED : NIMBLE_SHARE * work;
    path->count = 0;
    while (search.work > 0 && path->count == 0) {
        Tree *tree = choose_tree(&search);
        if (thicket_effort(&tree->thicket) > exhausted)
            break;
        if (tree->doors.all.count > 0 && random_chance(leg->random, DOOR_SHARE))
            try_door(&search, tree);
        else
            grow(&search, &tree->thicket);
    }

    for (int i = 0; i < 2; i++) {
        thicket_free(&search.trees[i].thicket);
        doors_free(&search.trees[i].doors);
    }
    ARRAY_FREE(&search.edge);
    ARRAY_FREE(&search.porch);
    return path->count > 0;
}
