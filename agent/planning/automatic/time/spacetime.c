#include "agent/planning/automatic/time/spacetime.h"

#include "agent/planning/automatic/time/stretch.h"
#include "agent/planning/shape/bypass.h"
#include "agent/planning/shape/steer.h"
#include "agent/planning/timing/pace.h"
#include "agent/planning/timing/schedule.h"
#include "core/base/angle.h"
#include "core/base/heap.h"
#include "core/base/table.h"
#include "core/curve/dubins.h"

#define HASTE 0.5         // the weight in a node's rank of the path that it has left
#define GREED 0.2         // and the extra weight of its time to go
#define WEARINESS 0.3     // s that its rank grows by, times the tries that it has had
#define CROWDING 0.5      // s added for the square of the number of nodes like it
#define BACK_UP 0.3       // the chance of moving from a node's parent instead, and so on
#define ANY_NODE 0.15     // the chance of moving from any node at all
#define FINISH_SHARE 0.12 // of the moves, which go all the way to the goal
#define STRETCHES 6       // tried on the way to the goal, when it would be reached early
#define ROOTS 8           // yaws at a start that leaves its yaw free

#define FOLLOW_BELOW 0.4 // of a draw from 0 to 1, which chooses the move
#define ASIDE_BELOW 0.6
#define WANDER_BELOW 0.8 // and above that it stays
#define EASY_SPARE 2.0   // times the leg's scale: a spare length that is always tried for

typedef struct Node {
    Departure state;
    double distance; // m along the guide, of the point nearest to it
    bool aside;      // it is not on the guide
    int parent;      // or -1
    int tries;
    Pace pace;        // of the move from its parent
    int first, count; // of that move's segments, in `Search.segments`
} Node;

typedef struct Search {
    const Leg *leg;
    const Guide *guide;
    ARRAY(Node) nodes;
    ARRAY(Segment) segments;
    Heap open;       // nodes, by rank
    Table alike;     // station, time and side -> how many nodes it has
    Trajectory move; // the one being tried
    Path rest;       // from a node to the goal
    int work;        // moves left to try
} Search;

static double draw(const Search *search, double low, double high)
{
    return random_uniform(search->leg->random, low, high);
}

// A multiple of the leg's scale, each order of magnitude as likely as the next.
static double draw_length(const Search *search, double low, double high)
{
    return leg_scale(search->leg) * low * pow(high / low, draw(search, 0, 1));
}

static double draw_airspeed(const Search *search)
{
    const Envelope *envelope = &search->leg->envelope;
    double choice = draw(search, 0, 1);
    if (choice < 0.4)
        return envelope->fastest;
    if (choice < 0.55 || envelope->hovers)
        return search->leg->airspeed;
    return choice < 0.8 ? envelope->slowest : draw(search, envelope->slowest, envelope->fastest);
}

// The seconds that a node loses in coming back to the guide.
static double time_to_rejoin(const Search *search, const Node *node)
{
    const Leg *leg = search->leg;
    const Path *path = search->guide->path;
    double radius = leg->envelope.agility.radius;
    double at = least(node->distance + 3 * radius, path_length(path));
    Pose pose = path_pose(path, at);
    double length = radius > 0 ? dubins_shortest(node->state.pose, pose, radius).length
                               : vec3_distance(node->state.pose.position, pose.position);
    return greatest(length - (at - node->distance), 0) / leg->envelope.fastest;
}

// Adds a node at the end of the move, unless it is too late to be of use.
static void add_node(Search *search, Node node)
{
    const Guide *guide = search->guide;
    int station = guide_station(guide, node.distance);
    double time = node.state.time + (node.aside ? time_to_rejoin(search, &node) : 0);
    double left = (guide->stations.count - 1 - station) * guide->step;
    if (time + left > search->leg->window.high + 2 * guide->step && node.parent >= 0)
        return;

    double grain = leg_scale(search->leg) / search->leg->airspeed;
    uint64_t key = (uint64_t)((time - guide->start) / grain) << 32U |
                   (uint64_t)(node.distance / leg_scale(search->leg)) << 1U | node.aside;
    int alike = (*table_at(&search->alike, key))++;
    double rank = time + (1 + GREED) * guide_to_go(guide, station, time) + HASTE * left +
                  CROWDING * square(alike);
    heap_push(&search->open, rank, search->nodes.count);

    node.first = search->segments.count;
    node.count = search->move.path.count;
    ARRAY_EACH (const Segment, segment, &search->move.path)
        ARRAY_PUSH(&search->segments, *segment);
    ARRAY_PUSH(&search->nodes, node);
}

static bool steer_clear(const Search *search, Pose from, Pose to, Path *path)
{
    const Leg *leg = search->leg;
    return steer_between(from, to, leg->envelope.agility, PROFILE_EVEN, path) &&
           leg_is_clear(leg, path);
}

// Goes along the guide, or back on to it. Sets the distance at which that ends.
static bool follow(Search *search, Node *node, Path *path)
{
    const Path *guide = search->guide->path;
    double from = node->distance;
    node->distance =
        least(from + draw_length(search, node->aside ? 1 : 0.5, 10), path_length(guide));

    // A multirotor stops at the end of a move, so that had better be a corner.
    const Segment *last = &guide->items[path_find(guide, node->distance)];
    if (search->leg->envelope.hovers && draw(search, 0, 1) < 0.6)
        node->distance = last->offset + last->length;
    if (!node->aside) {
        path_append_part(path, guide, from, node->distance);
        return true;
    }
    if (draw(search, 0, 1) < 0.15)
        node->distance = greatest(from - draw_length(search, 0.3, 6), 0);
    node->aside = false;
    return steer_clear(search, node->state.pose, path_pose(guide, node->distance), path);
}

// Goes to a pose beside, above or below the guide.
static bool step_aside(Search *search, Node *node, Path *path)
{
    const Leg *leg = search->leg;
    const Path *guide = search->guide->path;
    double ahead = draw_length(search, 1, 10);
    node->distance = least(node->distance + ahead, path_length(guide));
    node->aside = true;
    Pose pose = path_pose(guide, node->distance);
    Vec2 left = vec2_left(vec2_from_angle(pose.yaw));
    double width = 0.7 * ahead * draw(search, -1, 1) * draw(search, 0, 1);
    Interval altitudes = leg->surroundings.space.altitudes;
    double climb = least(steer_reach(ahead, leg->envelope.agility), ahead);
    double z = node->state.pose.position.z + climb * clamp(draw(search, -1.5, 1.5), -1, 1);
    pose.position = vec3_at(vec2_add_scaled(vec3_xy(pose.position), width, left),
                            clamp(z, altitudes.low, altitudes.high));
    pose.pitch = 0;
    return steer_clear(search, node->state.pose, pose, path);
}

// Goes anywhere, and finds the nearest point of the guide that is no further on than it has flown.
static bool wander(Search *search, Node *node, Path *path)
{
    Pose pose = bypass_wander(search->leg, node->state.pose);
    if (!steer_clear(search, node->state.pose, pose, path) ||
        !bypass_can_fly_on(search->leg, pose, 1))
        return false;
    double from = node->distance;
    double nearest = INFINITY;
    ARRAY_EACH (const Station, station, &search->guide->stations) {
        double gap = vec3_distance(station->position, pose.position);
        if (fabs(station->distance - from) <= 1.5 * path_length(path) && gap < nearest) {
            nearest = gap;
            node->distance = station->distance;
        }
    }
    node->aside = true;
    return true;
}

// Stays: in a hover, or for some laps of a circle.
static bool stay(Search *search, Node *node, Path *path)
{
    const Leg *leg = search->leg;
    double length = draw_length(search, 0.5, 30);
    if (leg->envelope.hovers) {
        node->pace.wait_before = length / leg->airspeed;
        path_append(path, (Segment){.start = node->state.pose});
        return true;
    }
    double radius = leg_scale(leg) * greatest(draw(search, 0.4, 1.6), 1);
    double laps = ceil(length / (TAU * radius)) * (draw(search, 0, 1) < 0.5 ? 1 : -1);
    path_append(path, steer_turn(node->state.pose, radius, TAU * laps));
    return fabs(node->state.pose.pitch) < 1e-7 && leg_is_clear(leg, path);
}

static bool meets_nothing(const Search *search)
{
    return verifier_conflict(&search->leg->surroundings, &search->move,
                             trajectory_start_time(&search->move))
               .count == 0;
}

static void try_move(Search *search, int parent)
{
    Node node = search->nodes.items[parent];
    node.parent = parent;
    node.tries = 0;
    node.pace = (Pace){
        .time = node.state.time, .speed = node.state.speed, .airspeed = draw_airspeed(search)};

    double choice = draw(search, 0, 1);
    Path *path = &search->move.path;
    path->count = 0;
    if (!(choice < FOLLOW_BELOW   ? follow
          : choice < ASIDE_BELOW  ? step_aside
          : choice < WANDER_BELOW ? wander
                                  : stay)(search, &node, path))
        return;
    pace_path(&search->move, &search->leg->envelope, node.pace);
    node.state = leg_departure(&search->move);
    if (node.state.time > node.pace.time && meets_nothing(search))
        add_node(search, node);
}

// Whether the last move had the room to reach the leg's final airspeed, and is clear.
static bool may_finish(const Search *search)
{
    return leg_ends_at_speed(search->leg, &search->move) && meets_nothing(search);
}

// Makes the move the whole way from a node to the goal, on time, and says whether that is clear.
static bool try_finish(Search *search, Node node)
{
    Leg last = *search->leg;
    last.from = node.state;
    const Path *guide = search->guide->path;
    search->rest.count = 0;
    if (node.aside && !follow(search, &node, &search->rest))
        return false;
    path_append_part(&search->rest, guide, node.distance, INFINITY);
    if (draw(search, 0, 1) < 0.5)
        last.airspeed = greatest(last.airspeed, draw_airspeed(search));

    // A lot of spare time is mostly left to other moves.
    double spare;
    Setback ignored;
    Tactics tactics = {.anywhere = true};
    ARRAY_ASSIGN(&search->move.path, &search->rest);
    if (schedule_speed(&last, tactics, &search->move, &spare, &ignored))
        return may_finish(search);
    if (spare == 0 || draw(search, 0, spare) > EASY_SPARE * leg_scale(&last))
        return false;
    for (int i = 0; i < STRETCHES; i++) {
        search->work--;
        if (stretch_path(&last, &search->rest, spare, &search->move))
            return may_finish(search);
    }
    return false;
}

static int choose(Search *search)
{
    if (draw(search, 0, 1) < ANY_NODE)
        return random_below(search->leg->random, search->nodes.count);
    HeapEntry best = heap_pop(&search->open);
    heap_push(&search->open, best.key + WEARINESS * ++search->nodes.items[best.value].tries,
              best.value);
    int index = best.value;
    while (search->nodes.items[index].parent >= 0 && draw(search, 0, 1) < BACK_UP)
        index = search->nodes.items[index].parent;
    return index;
}

// Appends the moves that lead to a node.
static void trace(const Search *search, int index, Trajectory *trajectory)
{
    const Node *node = &search->nodes.items[index];
    if (node->parent < 0)
        return;
    trace(search, node->parent, trajectory);
    Trajectory move = {.path = {&search->segments.items[node->first], node->count, node->count}};
    pace_path(&move, &search->leg->envelope, node->pace);
    trajectory_append(trajectory, &move);
    ARRAY_FREE(&move.knots);
}

bool spacetime_search(const Leg *leg, const Guide *guide, int work, Trajectory *trajectory)
{
    Search search = {.leg = leg, .guide = guide, .work = work};
    Node root = {.state = leg->from, .parent = -1};
    root.state.pose = guide->path->items[0].start;
    for (int i = 0; i < (leg->any_start_yaw ? ROOTS : 1); i++) {
        add_node(&search, root);
        root.state.pose.yaw += TAU / ROOTS;
        root.aside = true;
    }

    int last = -1;
    for (; search.work > 0 && last < 0; search.work--) {
        int node = choose(&search);
        if (draw(&search, 0, 1) >= FINISH_SHARE)
            try_move(&search, node);
        else if (try_finish(&search, search.nodes.items[node]))
            last = node;
    }
    if (last >= 0) {
        trajectory->path.count = trajectory->knots.count = 0;
        trace(&search, last, trajectory);
        trajectory_append(trajectory, &search.move);
    }

    ARRAY_FREE(&search.nodes);
    ARRAY_FREE(&search.segments);
    ARRAY_FREE(&search.open);
    ARRAY_FREE(&search.rest);
    table_free(&search.alike);
    trajectory_free(&search.move);
    return last >= 0;
}
