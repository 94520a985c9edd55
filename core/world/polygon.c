#include "core/world/polygon.h"

static double edge_distance_squared(Vec2 a, Vec2 b, Vec2 point)
{
    Vec2 edge = vec2_sub(b, a);
    Vec2 offset = vec2_sub(point, a);
    double span = vec2_dot(edge, edge);
    if (span > 0)
        offset = vec2_add_scaled(offset, -clamp(vec2_dot(offset, edge) / span, 0, 1), edge);
    return vec2_dot(offset, offset);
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
    // Count the edges that cross the ray going east from the point.
    bool inside = false;
    for (int i = 0, j = polygon->count - 1; i < polygon->count; j = i++) {
        Vec2 a = vec2_sub(polygon->items[j], point);
        Vec2 b = vec2_sub(polygon->items[i], point);
        if ((a.y > 0) != (b.y > 0) && (vec2_cross(a, b) > 0) == (b.y > 0))
            inside = !inside;
    }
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

bool polygon_outline_within(const Polygon *polygon, Vec2 a, Vec2 b, double reach)
{
    Vec2 line = vec2_sub(b, a);
    double band = reach * vec2_length(line);
    double limit = square(reach);
    Vec2 p = ARRAY_LAST(polygon);
    double p_side = vec2_cross(line, vec2_sub(p, a));
    for (int i = 0; i < polygon->count; i++) {
        Vec2 q = polygon->items[i];
        double q_side = vec2_cross(line, vec2_sub(q, a));

        // Only an edge that reaches into the band along the line can cross it or come close.
        if (least(p_side, q_side) <= band && greatest(p_side, q_side) >= -band) {
            Vec2 edge = vec2_sub(q, p);
            if (p_side * q_side < 0 &&
                vec2_cross(edge, vec2_sub(a, p)) * vec2_cross(edge, vec2_sub(b, p)) < 0)
                return true;
            if (edge_distance_squared(a, b, q) < limit || edge_distance_squared(p, q, a) < limit ||
                edge_distance_squared(p, q, b) < limit)
                return true;
        }
        p = q;
        p_side = q_side;
    }
    return false;
}
