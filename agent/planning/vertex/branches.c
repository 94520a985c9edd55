#include "agent/planning/vertex/branches.h"

#include "agent/planning/shape/steer.h"
#include "agent/planning/timing/schedule.h"
#include "agent/planning/timing/way.h"
#include "core/base/angle.h"

#define ROUNDING 1e-6  // m by which a way must be shorter to count as shorter
#define TEST_WORK 16   // moves that can be offered in the time that it takes to test one
#define WAIT_WORK 2000 // and in the time that it takes to put a flight on time

static void add_stages(Branches *branches, const CornerArray *corners, const Pose *stops, int count)
{
    Vec3 origin = branches->leg->from.pose.position;
    for (int i = 0; i < count; i++) {
        Chart chart =
            chart_make(&branches->leg->surroundings.space, corners, origin, stops[i].position);
        chart_refine(&chart, CHART_ORIGIN, INFINITY);
        double distance = chart_bound(&chart, CHART_ORIGIN);
        if (i > 0 && isinf(distance)) {
            chart_free(&chart);
            return;
        }
        ARRAY_EACH (Stage, earlier, &branches->stages)
            earlier->beyond += distance;
        ARRAY_PUSH(&branches->stages, (Stage){stops[i], chart, 0, {0, INFINITY}});
        origin = stops[i].position;
    }
}

Branches branches_make(const Leg *leg, const Pose *stops, int count)
{
    Branches branches = {.leg = leg};
    ARRAY_PUSH(&branches.nodes,
               (Reach){.pose = leg->from.pose, .vertex = CHART_ORIGIN, .parent = -1});

    Interval band = {leg->from.pose.position.z, leg->from.pose.position.z};
    for (const Pose *stop = stops; stop < stops + count; stop++)
        band = (Interval){least(band.low, stop->position.z), greatest(band.high, stop->position.z)};
    CornerArray corners = {0};
    chart_corners(leg, band, &corners);
    add_stages(&branches, &corners, stops, count);
    ARRAY_FREE(&corners);
    return branches;
}

void branches_free(Branches *branches)
{
    ARRAY_EACH (Stage, stage, &branches->stages)
        chart_free(&stage->chart);
    ARRAY_FREE(&branches->stages);
    ARRAY_FREE(&branches->nodes);
    ARRAY_FREE(&branches->moves);
    ARRAY_FREE(&branches->segments);
    ARRAY_FREE(&branches->branch);
    table_free(&branches->reached);
}

void branches_begin(Branches *branches, int courses, int work)
{
    table_free(&branches->reached);
    branches->courses = branches->leg->envelope.agility.radius > 0 ? courses : 1;
    branches->work = work;
}

static Stage *stage_of(const Branches *branches, Move move)
{
    return &branches->stages.items[branches->nodes.items[move.node].stage];
}

// The least that a whole route through a move can cost; infinite if it is too late.
static double estimate(const Branches *branches, Move move)
{
    const Reach *from = &branches->nodes.items[move.node];
    const Stage *stage = stage_of(branches, move);
    double to_stop = from->cost + move.length + chart_bound(&stage->chart, move.vertex);
    return to_stop > stage->costs.high ? INFINITY
                                       : greatest(to_stop, stage->costs.low) + stage->beyond;
}

// The pose from which a move leaves. A start with a free yaw faces where it is going.
static Pose departure(const Branches *branches, Move move, Pose to)
{
    const Leg *leg = branches->leg;
    Pose from = branches->nodes.items[move.node].pose;
    if (move.node > 0 || !leg->any_start_yaw)
        return from;
    if (isnan(to.yaw) || leg->envelope.agility.radius == 0)
        from.yaw = vec2_angle(vec3_xy(vec3_sub(to.position, from.position)));
    else
        from.yaw =
            airplane_arrival_yaw(steer_reversed(to), from.position, leg->envelope.agility) + PI;
    return from;
}

// The pose at which a move arrives. It passes a vertex as near to the vertex's altitude as it has
// the track to get.
static Pose arrival(const Branches *branches, Move move)
{
    const Stage *stage = stage_of(branches, move);
    if (move.vertex == CHART_GOAL)
        return (Pose){stage->stop.position, move.yaw, stage->stop.pitch};

    const Vertex *vertex = &stage->chart.vertices.items[move.vertex];
    Vec3 from = branches->nodes.items[move.node].pose.position;
    double reach = vertex->altitude == from.z
                       ? 0
                       : steer_reach(vec2_distance(vec3_xy(from), vertex->corner.position),
                                     branches->leg->envelope.agility);
    double altitude = clamp(vertex->altitude, from.z - reach, from.z + reach);
    return (Pose){vec3_at(vertex->corner.position, altitude), NAN, 0};
}

void branches_offer(Branches *branches, Move move, double limit, Heap *queue)
{
    branches->work--;

    // The straight line rules most moves out before their relaxed paths are needed.
    Vec2 place = stage_of(branches, move)->chart.vertices.items[move.vertex].corner.position;
    move.length = vec2_distance(vec3_xy(branches->nodes.items[move.node].pose.position), place);
    if (estimate(branches, move) >= limit)
        return;
    double radius = branches->leg->envelope.agility.radius;
    if (radius > 0) {
        Pose from = departure(branches, move, (Pose){vec3_at(place, 0), NAN, 0});
        move.length = dubins_to_point(from, place, radius).length;
    }

    double key = estimate(branches, move);
    if (key < limit) {
        heap_push(queue, key, branches->moves.count);
        ARRAY_PUSH(&branches->moves, move);
    }
}

// Makes the branch the shortest Dubins word between two level poses that is clear.
static bool connect_by_words(Branches *branches, Pose from, Pose to)
{
    Dubins best = {.length = INFINITY};
    for (DubinsWord word = 0; word < DUBINS_WORD_COUNT; word++) {
        Dubins dubins;
        if (!dubins_word(from, to, branches->leg->envelope.agility.radius, word, &dubins) ||
            dubins.length >= best.length)
            continue;
        branches->branch.count = 0;
        way_append_dubins(from, &dubins, &branches->branch);
        if (leg_is_clear(branches->leg, &branches->branch))
            best = dubins;
    }
    if (isinf(best.length))
        return false;
    branches->branch.count = 0;
    way_append_dubins(from, &best, &branches->branch);
    return true;
}

// Makes the branch for a move, and says whether it is clear.
static bool connect(Branches *branches, Move move)
{
    Agility agility = branches->leg->envelope.agility;
    Pose to = arrival(branches, move);
    Pose from = departure(branches, move, to);
    bool level = way_is_level(from, to);
    if (level && agility.radius > 0 && !isnan(to.yaw))
        return connect_by_words(branches, from, to);
    if (isnan(to.yaw))
        to.yaw = agility.radius > 0 ? airplane_arrival_yaw(from, to.position, agility) : from.yaw;

    // If an even slope is blocked, change height at the start or at the end.
    Profile last = level || agility.radius == 0 ? PROFILE_EVEN : PROFILE_LATE;
    for (Profile profile = PROFILE_EVEN; profile <= last; profile++) {
        branches->branch.count = 0;
        if (steer_between(from, to, agility, profile, &branches->branch) &&
            leg_is_clear(branches->leg, &branches->branch))
            return true;
    }
    return false;
}

// The length of the flight that takes at least `wanted` metres from one stop to a node at the next.
// If there is no room for that on the way, a circle more is allowed for finding some.
static double drawn_out(const Branches *branches, int node, double wanted)
{
    const Reach *reach = &branches->nodes.items[node];
    Path whole = {0};
    Path part = {0};
    branches_trace(branches, node, reach->stage - 1, &whole, NULL);
    double flown = path_length(&whole);
    branches_trace(branches, node, reach->stage, &whole, NULL);
    path_append_part(&part, &whole, flown, INFINITY);

    Leg leg = *branches->leg;
    leg.from = (Departure){part.items[0].start, 0, NAN};
    leg.window = (Interval){wanted / leg.airspeed, INFINITY};
    leg.final_airspeed = 0;
    leg.any_start_yaw &= reach->stage == 1;
    leg.any_end_yaw =
        reach->stage == branches->stages.count && isnan(ARRAY_LAST(&branches->stages).stop.yaw);
    Trajectory flight = {0};
    double late = schedule_repeatably(&leg, &part, &flight)
                      ? trajectory_last_time(&flight) - leg.window.low
                      : TAU * leg_scale(&leg) / leg.airspeed;
    trajectory_free(&flight);
    ARRAY_FREE(&part);
    ARRAY_FREE(&whole);
    return wanted + (late > ON_TIME ? late * leg.airspeed : 0);
}

void branches_wait(Branches *branches, int node)
{
    Reach *reach = &branches->nodes.items[node];
    double opens = branches->stages.items[reach->stage - 1].costs.low;
    if (reach->cost >= opens)
        return;
    const Reach *before = &branches->nodes.items[reach->parent];
    while (before->vertex != CHART_ORIGIN)
        before = &branches->nodes.items[before->parent];
    branches->work -= WAIT_WORK;
    reach->cost = branches->leg->envelope.hovers
                      ? opens
                      : before->cost + drawn_out(branches, node, opens - before->cost);
}

// Makes a node at the end of a move's branch, unless it is late or another has got there as cheaply
// on the same course. Returns it, or -1.
static int add_node(Branches *branches, Move move)
{
    Reach from = branches->nodes.items[move.node];
    bool stops = move.vertex == CHART_GOAL;
    Reach node = {.pose = path_end(&branches->branch),
                  .cost = from.cost + path_length(&branches->branch),
                  .stage = from.stage + stops,
                  .vertex = stops ? CHART_ORIGIN : move.vertex,
                  .parent = move.node,
                  .first = branches->segments.count,
                  .count = branches->branch.count};

    uint64_t courses = (uint64_t)branches->courses;
    uint64_t course = (uint64_t)lround(angle_positive(node.pose.yaw) / TAU * (double)courses);
    uint64_t place = (uint64_t)node.stage * MOST_VERTICES + (uint64_t)node.vertex;
    int *rival = table_at(&branches->reached, place * courses + course % courses);
    Interval costs = stage_of(branches, move)->costs;
    double limit =
        least(*rival > 0 ? branches->nodes.items[*rival].cost - ROUNDING : INFINITY, costs.high);
    if (greatest(node.cost, stops ? costs.low : 0) >= limit)
        return -1;

    ARRAY_EACH (const Segment, segment, &branches->branch)
        ARRAY_PUSH(&branches->segments, *segment);
    ARRAY_PUSH(&branches->nodes, node);
    int added = branches->nodes.count - 1;
    if (stops)
        branches_wait(branches, added);
    if (branches->nodes.items[added].cost >= limit)
        return -1;
    *rival = added;
    return added;
}

int branches_take(Branches *branches, double limit, Heap *queue)
{
    while (queue->count > 0 && queue->items[0].key < limit && branches->work > 0) {
        // A move that was queued by a bound may turn out dearer, and then goes back.
        HeapEntry entry = heap_pop(queue);
        Move move = branches->moves.items[entry.value];
        Chart *chart = &stage_of(branches, move)->chart;
        chart_refine(chart, move.vertex,
                     chart_bound(chart, move.vertex) + leg_scale(branches->leg));
        double key = estimate(branches, move);
        if (key > entry.key + ROUNDING) {
            if (key < limit)
                heap_push(queue, key, entry.value);
            continue;
        }

        branches->work -= TEST_WORK;
        int node = connect(branches, move) ? add_node(branches, move) : -1;
        if (node >= 0)
            return node;
    }
    return -1;
}

void branches_trace(const Branches *branches, int node, int stops, Path *path, DoubleArray *joints)
{
    const Reach *reach = &branches->nodes.items[node];
    if (reach->parent < 0) {
        path->count = 0;
    } else {
        branches_trace(branches, reach->parent, stops, path, joints);
        if (branches->nodes.items[reach->parent].stage >= stops)
            return;
    }
    for (int i = 0; i < reach->count; i++)
        path_append(path, branches->segments.items[reach->first + i]);
    if (joints)
        ARRAY_PUSH(joints, path_length(path));
}
