#include "agent/planning/automatic/space/ways.h"

#include "agent/planning/automatic/space/enclosure.h"
#include "agent/planning/automatic/space/tangents.h"
#include "agent/planning/automatic/space/trees.h"
#include "agent/planning/shape/reshape.h"
#include "agent/planning/shape/shortcut.h"
#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"

#define QUICK_TANGENTS 2500 // edges tested before it is asked whether there can be any way

// The edges that each search may test, for each unit of effort.
#define TANGENT_EDGES 1200
#define TREE_EDGES 12000

// Attempts at shortening a path from the tangents. One from the trees gets several rounds.
#define SHORTCUTS 60
#define POLISHES 50
#define TREE_ROUNDS 9

// Mending a part of a path.
#define SPAN_DRAWS 3
#define MENDED 0.9 // of the part's length, which its replacement is to beat
#define MEND_EDGES 5000

#define MEND_ROUNDS 5 // of tightening

#define SAME_SLOPE 1e-9  // rad
#define SAME_HEIGHT 1e-3 // m

static void tighten(const Leg *leg, int rounds, Path *path)
{
    for (int i = 0; i < rounds; i++) {
        shortcut_path(leg, path, SHORTCUTS);
        shortcut_polish(leg, path, POLISHES);
    }
}

static bool by_tangents(const Leg *leg, int work, Path *path)
{
    if (!tangents_search(leg, work, path))
        return false;
    tighten(leg, 1, path);
    return true;
}

bool ways_random(const Leg *leg, Interval lengths, Effort effort, Path *path)
{
    if (!trees_search(leg, lengths, (int)effort * TREE_EDGES, path))
        return false;
    if (lengths.low > 0)
        shortcut_down_to(leg, path, lengths.low, TREE_ROUNDS * SHORTCUTS);
    else
        tighten(leg, TREE_ROUNDS, path);
    return true;
}

// A random span of a path, more likely a roundabout one.
static Interval choose_span(const Leg *leg, const Path *path)
{
    Interval worst = {0, path_length(path)};
    double straightest = INFINITY;
    for (int i = 0; i < SPAN_DRAWS; i++) {
        double size = path_length(path) * random_uniform(leg->random, 0.15, 0.7);
        double low = random_uniform(leg->random, -size / 4, path_length(path) - 3 * size / 4);
        Interval span = {greatest(low, 0), least(low + size, path_length(path))};
        double straightness =
            vec3_distance(path_pose(path, span.low).position, path_pose(path, span.high).position) /
            (span.high - span.low);
        if (straightness < straightest) {
            straightest = straightness;
            worst = span;
        }
    }
    return worst;
}

void ways_mend(const Leg *leg, Path *path)
{
    Interval span = choose_span(leg, path);
    Leg part = *leg;
    part.from.pose = path_pose(path, span.low);
    part.to = path_pose(path, span.high);
    part.any_start_yaw &= span.low == 0;
    part.any_end_yaw &= span.high == path_length(path);

    Path insert = {0};
    Path mended = {0};
    if (trees_search(&part, (Interval){0, MENDED * (span.high - span.low)}, MEND_EDGES, &insert)) {
        reshape_splice(path, span, &insert, &mended);
        tighten(leg, MEND_ROUNDS, &mended);
        if (steer_cost(&mended, &leg->envelope) < steer_cost(path, &leg->envelope))
            ARRAY_ASSIGN(path, &mended);
    }
    ARRAY_FREE(&insert);
    ARRAY_FREE(&mended);
}

static bool is_open(const Leg *leg, Error *error)
{
    return enclosure_allows(&leg->surroundings.space, vec3_xy(leg->from.pose.position),
                            vec3_xy(leg->to.position), error);
}

bool ways_shortest(const Leg *leg, Effort effort, Path *path)
{
    path->count = 0;
    if (steer_between(leg->from.pose, leg->to, leg->envelope.agility, PROFILE_EVEN, path) &&
        leg_is_clear(leg, path))
        return true;
    if (by_tangents(leg, QUICK_TANGENTS, path))
        return true;
    int edges = (int)effort * TANGENT_EDGES;
    return is_open(leg, NULL) && ((edges > 2 * QUICK_TANGENTS && by_tangents(leg, edges, path)) ||
                                  ways_random(leg, (Interval){0, INFINITY}, effort, path));
}

// Copies a leg, taking as permanent each zone that `shuns` chooses. The copy owns its extra
// obstacles.
static Leg leg_without(const Leg *leg, bool (*shuns)(const Leg *, const Obstacle *), double share)
{
    Leg wary = *leg;
    Space *space = &wary.surroundings.space;
    space->extra = (ObstacleArray){0};
    ARRAY_ASSIGN(&space->extra, &leg->surroundings.space.extra);
    ARRAY_EACH (const int, index, &space->world->timed) {
        const Obstacle *zone = &space->world->obstacles.items[*index];
        if (shuns(leg, zone) && random_chance(leg->random, share))
            ARRAY_PUSH(&space->extra, *zone);
    }
    return wary;
}

bool ways_round_zones(const Leg *leg, double share, Path *path)
{
    Leg wary = leg_without(leg, leg_can_shun, share);
    ObstacleArray *extra = &wary.surroundings.space.extra;
    bool found = extra->count > leg->surroundings.space.extra.count &&
                 ways_shortest(&wary, EFFORT_GLANCE, path);
    ARRAY_FREE(extra);
    return found;
}

// Whether a zone is there from before it could be reached until the leg must have ended.
static bool is_always_there(const Leg *leg, const Obstacle *zone)
{
    const Space *space = &leg->surroundings.space;
    double distance = obstacle_distance(zone, leg->from.pose.position) -
                      space->world->airspace.clearance - space->margin;
    double fastest =
        greatest(leg->from.speed, leg->envelope.fastest + vec3_length(leg->envelope.wind));
    return zone->since <= leg->from.time + distance / fastest && zone->until >= leg->window.high;
}

bool ways_open_in_time(const Leg *leg, Setback *setback)
{
    Leg wary = leg_without(leg, is_always_there, 1);
    ObstacleArray *extra = &wary.surroundings.space.extra;
    Error error;
    bool open = extra->count == leg->surroundings.space.extra.count || is_open(&wary, &error);
    ARRAY_FREE(extra);
    return open || setback_set(setback, CAUSE_TRAFFIC, "zones stay shut until it is too late: %s",
                               error.message);
}

// Whether a vehicle that turns on the spot and climbs straight up finds a way at a glance.
static bool nimble_finds_way(const Leg *leg)
{
    Leg nimble = *leg;
    nimble.envelope.agility = (Agility){.climb = PI / 2};
    nimble.envelope.hovers = false;
    Path path = {0};
    bool found = ways_shortest(&nimble, EFFORT_GLANCE, &path);
    ARRAY_FREE(&path);
    return found;
}

bool ways_explain(const Leg *leg, Setback *setback)
{
    Error error;
    if (!is_open(leg, &error))
        return setback_set(setback, CAUSE_BLOCKED, "there is no clear path to it: %s",
                           error.message);

    // An aeroplane may be asked for a slope that is beyond it.
    Agility agility = leg->envelope.agility;
    if (agility.radius > 0 && fabs(leg->to.pitch) > agility.climb + SAME_SLOPE)
        return setback_set(
            setback, CAUSE_BLOCKED,
            "its pitch of %.1f degrees is steeper than the %.1f that a plan may use, "
            "with room for wind and for errors in flight",
            degrees(fabs(leg->to.pitch)), degrees(agility.climb));
    double rise = fabs(leg->to.position.z - leg->from.pose.position.z);
    if (agility.climb == 0 && rise > SAME_HEIGHT)
        return setback_set(setback, CAUSE_BLOCKED,
                           "it is %g m away in height, and the climb angle is 0", rise);

    if (agility.radius == 0 || !nimble_finds_way(leg))
        return setback_set(setback, CAUSE_BLOCKED,
                           "no clear path to it was found: it or the vehicle seems to be shut in");
    Interval altitudes = leg->surroundings.space.altitudes;
    return setback_set(setback, CAUSE_BLOCKED,
                       "no clear path to it was found: there is a way, but it is too tight for a "
                       "turn radius of %.0f m%s",
                       agility.radius, altitudes.low < altitudes.high ? ", or too steep" : "");
}
