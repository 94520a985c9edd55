#include "agent/planning/automatic/space/enclosure.h"

#include "core/base/angle.h"
#include "core/base/heap.h"

#define DOUBT 1e-3 // m by which a gap must be too narrow
#define ELLIPSE_SIDES 32

// Whether a curve crosses the ray that goes east from each point an odd number of times.
enum {
    ROUND_FROM = 1,
    ROUND_TO = 2
};

// An edge, or the centre of a circle, and the room that must be left round it.
typedef struct Fence {
    Vec2 a, b;                // m
    double radius;            // m of that room which are solid
    double reach;             // m, all of it
    const Obstacle *obstacle; // NULL for the boundary
    int parent;               // in its set; itself at the root
    unsigned crossings;       // of the way along the fences from `a` to its parent's `a`
} Fence;

typedef struct Link {
    int fences[2];
    unsigned crossings; // of the way from the first's `a`, over the gap, to the second's `a`
} Link;

typedef struct Survey {
    Vec2 from, to;
    ARRAY(Fence) fences;
    ARRAY(Link) links;
    Heap gaps; // links, by their width
} Survey;

static void add_outline(Survey *survey, const Polygon *outline, double reach,
                        const Obstacle *obstacle)
{
    for (int i = 0, j = outline->count - 1; i < outline->count; j = i++)
        ARRAY_PUSH(&survey->fences, (Fence){.a = outline->items[j],
                                            .b = outline->items[i],
                                            .reach = reach,
                                            .obstacle = obstacle});
}

// Adds the part of an obstacle's room that is the same at every altitude.
static void add_obstacle(Survey *survey, const Space *space, const Obstacle *obstacle)
{
    Interval altitudes = space->altitudes;
    double reach = space->world->airspace.clearance + space->margin;
    double radius = obstacle->shape == SHAPE_PRISM ? 0 : obstacle->radius;
    Interval core = {obstacle->base, obstacle->top};
    if (obstacle->shape == SHAPE_SPHERE) {
        core = (Interval){obstacle->center.z, obstacle->center.z};
        reach += radius;
        radius = 0;
    }
    double gap = greatest(altitudes.low < core.low ? core.low - altitudes.low : 0,
                          altitudes.high > core.high ? altitudes.high - core.high : 0);
    if (gap > reach)
        return;

    double beside = radius + sqrt(square(reach) - square(gap));
    Vec2 center = vec3_xy(obstacle->center);
    if (obstacle->shape == SHAPE_PRISM)
        add_outline(survey, &obstacle->footprint, beside, obstacle);
    else
        ARRAY_PUSH(&survey->fences, (Fence){.a = center,
                                            .b = center,
                                            .radius = least(obstacle->radius, beside),
                                            .reach = beside,
                                            .obstacle = obstacle});
}

static unsigned crossings_of(const Survey *survey, Vec2 a, Vec2 b)
{
    return (edge_crosses_ray(a, b, survey->from) ? ROUND_FROM : 0U) |
           (edge_crosses_ray(a, b, survey->to) ? ROUND_TO : 0U);
}

// The nearest points of two fences.
static void nearest_points(const Fence *p, const Fence *q, Vec2 points[2])
{
    double sides[] = {vec2_cross(vec2_sub(q->b, q->a), vec2_sub(p->a, q->a)),
                      vec2_cross(vec2_sub(q->b, q->a), vec2_sub(p->b, q->a))};
    Vec2 crossing = p->a;
    if (sides[0] * sides[1] < 0)
        crossing = vec2_lerp(p->a, p->b, sides[0] / (sides[0] - sides[1]));
    Vec2 candidates[] = {crossing, p->a, p->b, edge_nearest(p->a, p->b, q->a),
                         edge_nearest(p->a, p->b, q->b)};
    points[0] = p->a;
    for (int i = 0; i < COUNT_OF(candidates); i++)
        if (edge_distance(q->a, q->b, candidates[i]) < edge_distance(q->a, q->b, points[0]))
            points[0] = candidates[i];
    points[1] = edge_nearest(q->a, q->b, points[0]);
}

static void try_link(Survey *survey, int first, int second)
{
    const Fence *p = &survey->fences.items[first];
    const Fence *q = &survey->fences.items[second];
    double reach = p->reach + q->reach;
    if (least(p->a.y, p->b.y) > greatest(q->a.y, q->b.y) + reach ||
        least(q->a.y, q->b.y) > greatest(p->a.y, p->b.y) + reach)
        return;
    Vec2 points[2];
    nearest_points(p, q, points);
    double distance = vec2_distance(points[0], points[1]);
    if (distance > greatest(reach - DOUBT, 1e-9))
        return;
    unsigned crossings = crossings_of(survey, p->a, points[0]) ^
                         crossings_of(survey, points[0], points[1]) ^
                         crossings_of(survey, points[1], q->a);
    heap_push(&survey->gaps, distance - p->radius - q->radius, survey->links.count);
    ARRAY_PUSH(&survey->links, (Link){{first, second}, crossings});
}

// Sweeps from west to east, comparing each fence with those that have not been passed.
static void find_links(Survey *survey)
{
    Heap ahead = {0};
    IntArray active = {0};
    for (int i = 0; i < survey->fences.count; i++) {
        Fence *fence = &survey->fences.items[i];
        fence->parent = i;
        heap_push(&ahead, least(fence->a.x, fence->b.x) - fence->reach, i);
    }
    while (ahead.count > 0) {
        HeapEntry next = heap_pop(&ahead);
        for (int i = active.count - 1; i >= 0; i--) {
            const Fence *fence = &survey->fences.items[active.items[i]];
            if (greatest(fence->a.x, fence->b.x) + fence->reach < next.key)
                ARRAY_REMOVE(&active, i);
            else
                try_link(survey, active.items[i], next.value);
        }
        ARRAY_PUSH(&active, next.value);
    }
    ARRAY_FREE(&ahead);
    ARRAY_FREE(&active);
}

// The root of a fence's set. Adds the crossings of the way there, and halves that way.
static int root_of(Fence *fences, int index, unsigned *crossings)
{
    for (Fence *fence = &fences[index]; fence->parent != index; fence = &fences[index]) {
        fence->crossings ^= fences[fence->parent].crossings;
        fence->parent = fences[fence->parent].parent;
        *crossings ^= fence->crossings;
        index = fence->parent;
    }
    return index;
}

static const char *name_of(const Fence *fence)
{
    return breach_name(
        (Breach){fence->obstacle ? BARRIER_OBSTACLE : BARRIER_BOUNDARY, fence->obstacle, 0});
}

static bool explain(const Fence *p, const Fence *q, double gap, unsigned crossings, Error *error)
{
    const char *what = crossings == ROUND_TO ? "it is walled in" : "the vehicle is walled in";
    if (gap < DOUBT)
        return FAIL(error, "%s, by %s among others", what, name_of(p->obstacle ? p : q));
    return FAIL(error, "%s: the widest gap, between %s and %s, is %.1f m, and %.1f m are needed",
                what, name_of(p), name_of(q), gap, p->reach - p->radius + q->reach - q->radius);
}

// Merges the fences, link by link, until a ring closes round just one of the points.
static bool merge(Survey *survey, Error *error)
{
    Fence *fences = survey->fences.items;
    while (survey->gaps.count > 0) {
        HeapEntry gap = heap_pop(&survey->gaps);
        Link link = survey->links.items[gap.value];
        int first = root_of(fences, link.fences[0], &link.crossings);
        int second = root_of(fences, link.fences[1], &link.crossings);
        if (first != second) {
            fences[first].parent = second;
            fences[first].crossings = link.crossings;
        } else if (link.crossings == ROUND_FROM || link.crossings == ROUND_TO) {
            return explain(&fences[link.fences[0]], &fences[link.fences[1]], gap.key,
                           link.crossings, error);
        }
    }
    return true;
}

// Whether a point is so close to a fence that it could be on either side.
static bool is_on_fence(const Survey *survey, Vec2 point)
{
    ARRAY_EACH (const Fence, fence, &survey->fences)
        if (edge_distance(fence->a, fence->b, point) < greatest(fence->reach - DOUBT / 2, DOUBT))
            return true;
    return false;
}

// Looks for a ring among the space's fences, and one more outline that may not be crossed.
static bool allows(const Space *space, Vec2 from, Vec2 to, const Polygon *limit, Error *error)
{
    Survey survey = {.from = from, .to = to};
    add_outline(&survey, limit, 0, NULL);
    add_outline(&survey, &space->world->airspace.boundary, space->margin, NULL);
    ARRAY_EACH (const Obstacle, obstacle, &space->world->obstacles)
        if (obstacle_is_permanent(obstacle))
            add_obstacle(&survey, space, obstacle);
    ARRAY_EACH (const Obstacle, obstacle, &space->extra)
        add_obstacle(&survey, space, obstacle);

    if (!is_on_fence(&survey, from) && !is_on_fence(&survey, to))
        find_links(&survey);
    bool open = merge(&survey, error);
    ARRAY_FREE(&survey.fences);
    ARRAY_FREE(&survey.links);
    ARRAY_FREE(&survey.gaps);
    return open;
}

bool enclosure_allows(const Space *space, Vec2 from, Vec2 to, Error *error)
{
    return allows(space, from, to, &(Polygon){0}, error);
}

bool enclosure_allows_within(const Space *space, Vec2 from, Vec2 to, double longest)
{
    // Such a way stays inside the ellipse that has the two points as its foci.
    double direct = vec2_distance(from, to);
    if (longest < direct)
        return false;
    Vec2 along = vec2_from_angle(vec2_angle(vec2_sub(to, from)));
    double scale = 0.5 / cos(PI / ELLIPSE_SIDES);
    Vec2 major = vec2_scale(along, scale * longest);
    Vec2 minor = vec2_scale(vec2_left(along), scale * sqrt(square(longest) - square(direct)));
    Vec2 vertices[ELLIPSE_SIDES];
    for (int i = 0; i < ELLIPSE_SIDES; i++) {
        Vec2 turn = vec2_from_angle(TAU * i / ELLIPSE_SIDES);
        vertices[i] = vec2_add_scaled(vec2_add_scaled(vec2_lerp(from, to, 0.5), turn.x, major),
                                      turn.y, minor);
    }
    return allows(space, from, to, &(Polygon){vertices, ELLIPSE_SIDES, ELLIPSE_SIDES}, NULL);
}
