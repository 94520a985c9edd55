#include "core/world/convex.h"

#include "core/base/angle.h"
#include "core/world/polygon.h"

#define MOST_POINTS (CONVEX_VERTICES + CONVEX_ADDED)
#define FLAT 1e-9     // m^2: a smaller cross product is no turn
#define ROUND_SIDES 8 // of the polygon that stands for a circle

// The index of the vertex that lies farthest in a direction.
static int extreme(const Convex *convex, Vec2 direction)
{
    int index = 0;
    for (int i = 1; i < convex->count; i++)
        if (vec2_dot(vec2_sub(convex->vertices[i], convex->vertices[index]), direction) > 0)
            index = i;
    return index;
}

// How far the edge from vertex `i` would move out if its neighbours met instead, and where.
static double removal_cost(const Vec2 *ring, int count, int i, Vec2 *apex)
{
    Vec2 a = ring[i], b = ring[(i + 1) % count];
    Vec2 in = vec2_sub(a, ring[(i + count - 1) % count]), out = vec2_sub(ring[(i + 2) % count], b);
    double turn = vec2_cross(in, out);
    if (turn <= FLAT)
        return INFINITY;
    *apex = vec2_add_scaled(a, vec2_cross(vec2_sub(b, a), out) / turn, in);
    return edge_distance(a, b, *apex);
}

// Makes a polygon of a convex ring, dropping the cheapest edges until it fits and none is cheap.
static Convex from_ring(Vec2 *ring, int count, double tolerance)
{
    while (count > CONVEX_VERTICES || (tolerance > 0 && count > 4)) {
        int cheapest = 0;
        double lowest = INFINITY;
        Vec2 meeting = ring[0];
        for (int i = 0; i < count; i++) {
            Vec2 apex = {0};
            double cost = removal_cost(ring, count, i, &apex);
            if (cost < lowest) {
                cheapest = i;
                lowest = cost;
                meeting = apex;
            }
        }
        if (count <= CONVEX_VERTICES && lowest >= tolerance)
            break;
        ring[(cheapest + 1) % count] = meeting;
        count--;
        for (int i = cheapest; i < count; i++)
            ring[i] = ring[i + 1];
    }
    Convex convex = {.count = count};
    for (int i = 0; i < count; i++)
        convex.vertices[i] = ring[i];
    return convex;
}

// Inserts a point among `count` that are in order from west to east.
static void insert_sorted(Vec2 *sorted, int count, Vec2 point)
{
    for (; count > 0; count--) {
        Vec2 before = sorted[count - 1];
        if (before.x < point.x || (before.x == point.x && before.y <= point.y))
            break;
        sorted[count] = before;
    }
    sorted[count] = point;
}

// Appends a point to a chain that only turns left, keeping at least its first `kept`.
static int extend_chain(Vec2 *chain, int count, int kept, Vec2 point)
{
    while (count > kept && vec2_cross(vec2_sub(chain[count - 1], chain[count - 2]),
                                      vec2_sub(point, chain[count - 1])) <= FLAT)
        count--;
    chain[count] = point;
    return count + 1;
}

void convex_add(Convex *convex, const Vec2 *points, int count)
{
    Vec2 sorted[MOST_POINTS], ring[2 * MOST_POINTS];
    int total = convex->count + count, size = 0;
    for (int i = 0; i < total; i++)
        insert_sorted(sorted, i, i < count ? points[i] : convex->vertices[i - count]);

    // The monotone chain: east along the bottom, and back along the top to the first point.
    for (int i = 0; i < total; i++)
        size = extend_chain(ring, size, 1, sorted[i]);
    for (int i = total - 2, bottom = size; i >= 0; i--)
        size = extend_chain(ring, size, bottom, sorted[i]);
    *convex = from_ring(ring, size > 1 ? size - 1 : size, 0);
}

void convex_clip(Convex *convex, Vec2 point, Vec2 outward)
{
    if (convex_support(convex, outward) <= vec2_dot(point, outward))
        return;
    Vec2 kept[2 * CONVEX_VERTICES];
    int count = 0;
    for (int i = 0; i < convex->count; i++) {
        Vec2 a = convex->vertices[i], b = convex->vertices[(i + 1) % convex->count];
        double from = vec2_dot(vec2_sub(a, point), outward);
        double to = vec2_dot(vec2_sub(b, point), outward);
        if (from <= 0)
            kept[count++] = a;
        if (from * to < 0)
            kept[count++] = vec2_lerp(a, b, from / (from - to));
    }
    convex->count = 0;
    convex_add(convex, kept, count);
}

void convex_clip_to(Convex *convex, const Convex *frame, double inset)
{
    for (int i = 0; i < frame->count; i++) {
        Vec2 a = frame->vertices[i], b = frame->vertices[(i + 1) % frame->count];
        Vec2 outward = vec2_unit(vec2_left(vec2_sub(a, b)));
        convex_clip(convex, vec2_add_scaled(a, -inset, outward), outward);
    }
}

void convex_simplify(Convex *convex, double tolerance)
{
    *convex = from_ring(convex->vertices, convex->count, tolerance);
}

Convex convex_grown(const Convex *convex, double distance)
{
    // Each corner of an octagon round the circle moves the vertices that face its way.
    Vec2 points[CONVEX_ADDED];
    int count = 0;
    double reach = distance / cos(PI / ROUND_SIDES);
    Vec2 side = {1, 0}, step = vec2_from_angle(TAU / ROUND_SIDES);
    int from = extreme(convex, side);
    for (int k = 1; k <= ROUND_SIDES && convex->count > 0; k++) {
        Vec2 next = vec2_add_scaled(vec2_scale(side, step.x), step.y, vec2_left(side));
        Vec2 corner = vec2_scale(vec2_unit(vec2_add(side, next)), reach);
        int to = extreme(convex, next);
        for (; from != to && count < CONVEX_ADDED - ROUND_SIDES; from = (from + 1) % convex->count)
            points[count++] = vec2_add(convex->vertices[from], corner);
        points[count++] = vec2_add(convex->vertices[to], corner);
        side = next;
    }
    Convex grown = {0};
    convex_add(&grown, points, count);
    return grown;
}

Vec2 convex_nearest(const Convex *convex, Vec2 point)
{
    Vec2 nearest = convex->vertices[0];
    bool inside = convex->count > 2;
    double lowest = INFINITY;
    for (int i = 0; i < convex->count; i++) {
        Vec2 a = convex->vertices[i], b = convex->vertices[(i + 1) % convex->count];
        if (vec2_cross(vec2_sub(b, a), vec2_sub(point, a)) > 0)
            continue;
        inside = false;
        Vec2 foot = edge_nearest(a, b, point);
        double squared = square(foot.x - point.x) + square(foot.y - point.y);
        if (squared < lowest) {
            lowest = squared;
            nearest = foot;
        }
    }
    return inside ? point : nearest;
}

double convex_distance(const Convex *convex, Vec2 point)
{
    return vec2_distance(point, convex_nearest(convex, point));
}

// Whether the line along one of a polygon's edges has all of another polygon beyond it.
static bool parts(const Convex *convex, const Convex *other)
{
    for (int i = 0; i < convex->count; i++) {
        Vec2 a = convex->vertices[i], b = convex->vertices[(i + 1) % convex->count];
        Vec2 inward = vec2_left(vec2_sub(b, a));
        if (convex_support(other, inward) <= vec2_dot(a, inward) + FLAT)
            return true;
    }
    return false;
}

bool convex_overlaps(const Convex *a, const Convex *b)
{
    return a->count > 0 && b->count > 0 && !parts(a, b) && !parts(b, a);
}

double convex_gap(const Convex *a, const Convex *b)
{
    if (a->count == 0 || b->count == 0)
        return INFINITY;
    if (convex_overlaps(a, b))
        return 0;
    double gap = INFINITY;
    for (int i = 0; i < a->count; i++)
        gap = least(gap, convex_distance(b, a->vertices[i]));
    for (int i = 0; i < b->count; i++)
        gap = least(gap, convex_distance(a, b->vertices[i]));
    return gap;
}

double convex_overhang(const Convex *convex, const Convex *over)
{
    double overhang = 0;
    for (int i = 0; i < convex->count; i++)
        overhang = greatest(overhang, convex_distance(over, convex->vertices[i]));
    return overhang;
}

double convex_reach(const Convex *convex, Vec2 point)
{
    double reach = 0;
    for (int i = 0; i < convex->count; i++)
        reach = greatest(reach, vec2_distance(convex->vertices[i], point));
    return reach;
}

double convex_support(const Convex *convex, Vec2 direction)
{
    if (convex->count == 0)
        return -INFINITY;
    return vec2_dot(convex->vertices[extreme(convex, direction)], direction);
}

void convex_flanks(const Convex *convex, Vec2 ahead, Vec2 flanks[2])
{
    flanks[0] = convex->vertices[extreme(convex, vec2_left(ahead))];
    flanks[1] = convex->vertices[extreme(convex, vec2_scale(vec2_left(ahead), -1))];
}

Vec2 convex_center(const Convex *convex)
{
    Vec2 sum = {0};
    double perimeter = 0;
    for (int i = 0; i < convex->count; i++) {
        Vec2 a = convex->vertices[i], b = convex->vertices[(i + 1) % convex->count];
        sum = vec2_add_scaled(sum, vec2_distance(a, b), vec2_lerp(a, b, 0.5));
        perimeter += vec2_distance(a, b);
    }
    return perimeter > 0 ? (Vec2){sum.x / perimeter, sum.y / perimeter} : convex->vertices[0];
}
