#include "core/world/polygon.h"

// From the nearest point of an edge to another point.
static inline Vec2 edge_offset(Vec2 a, Vec2 b, Vec2 point)
{
    Vec2 edge = vec2_sub(b, a);
    Vec2 offset = vec2_sub(point, a);
    double along = vec2_dot(offset, edge);
    double span = vec2_dot(edge, edge);
    if (along <= 0)
        return offset;
    return vec2_add_scaled(offset, along < span ? -along / span : -1, edge);
}

static inline double edge_distance_squared(Vec2 a, Vec2 b, Vec2 point)
{
    Vec2 offset = edge_offset(a, b, point);
    return vec2_dot(offset, offset);
}

Vec2 edge_nearest(Vec2 a, Vec2 b, Vec2 point)
{
    return vec2_sub(point, edge_offset(a, b, point));
}

bool edge_crosses_ray(Vec2 a, Vec2 b, Vec2 point)
{
    a = vec2_sub(a, point);
    b = vec2_sub(b, point);
    return (a.y > 0) != (b.y > 0) && (vec2_cross(a, b) > 0) == (b.y > 0);
}

double edge_distance(Vec2 a, Vec2 b, Vec2 point)
{
    return sqrt(edge_distance_squared(a, b, point));
}

double polygon_area(const Polygon *polygon)
{
    double twice = 0;
    const Vec2 *vertex = polygon->items;
    for (int i = 2; i < polygon->count; i++)
        twice += vec2_cross(vec2_sub(vertex[i - 1], vertex[0]), vec2_sub(vertex[i], vertex[0]));
    return twice / 2;
}

bool polygon_contains(const Polygon *polygon, Vec2 point)
{
    bool inside = false;
    for (int i = 0, j = polygon->count - 1; i < polygon->count; j = i++)
        inside ^= edge_crosses_ray(polygon->items[j], polygon->items[i], point);
    return inside;
}

double polygon_distance(const Polygon *polygon, Vec2 point)
{
    double nearest = INFINITY;
    for (int i = 0, j = polygon->count - 1; i < polygon->count; j = i++)
        nearest =
            least(nearest, edge_distance_squared(polygon->items[j], polygon->items[i], point));
    return polygon_contains(polygon, point) ? -sqrt(nearest) : sqrt(nearest);
}

// Whether two line segments cross, or come closer than the root of `limit` other than at `p`.
static bool edges_within(Vec2 p, Vec2 q, Vec2 a, Vec2 b, double limit)
{
    Vec2 line = vec2_sub(b, a);
    Vec2 edge = vec2_sub(q, p);
    double p_side = vec2_cross(line, vec2_sub(p, a));
    double q_side = vec2_cross(line, vec2_sub(q, a));
    if (p_side * q_side > 0 && least(square(p_side), square(q_side)) > limit * vec2_dot(line, line))
        return false;
    return (p_side * q_side < 0 &&
            vec2_cross(edge, vec2_sub(a, p)) * vec2_cross(edge, vec2_sub(b, p)) < 0) ||
           edge_distance_squared(a, b, q) < limit || edge_distance_squared(p, q, a) < limit ||
           edge_distance_squared(p, q, b) < limit;
}

// A bit for each side of a box that a point lies beyond.
static inline unsigned sides_beyond(Vec2 point, Vec2 low, Vec2 high)
{
    return (unsigned)(point.x < low.x) | (unsigned)(point.x > high.x) << 1U |
           (unsigned)(point.y < low.y) << 2U | (unsigned)(point.y > high.y) << 3U;
}

bool polygon_outline_within(const Polygon *polygon, Vec2 a, Vec2 b, double reach)
{
    // Most edges lie wholly to one side of the box round the line.
    Vec2 low = {least(a.x, b.x) - reach, least(a.y, b.y) - reach};
    Vec2 high = {greatest(a.x, b.x) + reach, greatest(a.y, b.y) + reach};
    unsigned before = sides_beyond(ARRAY_LAST(polygon), low, high);
    for (int i = 0, j = polygon->count - 1; i < polygon->count; j = i++) {
        unsigned sides = sides_beyond(polygon->items[i], low, high);
        if ((before & sides) == 0 &&
            edges_within(polygon->items[j], polygon->items[i], a, b, square(reach)))
            return true;
        before = sides;
    }
    return false;
}
