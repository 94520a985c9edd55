#include "agent/planning/speed_rrt/shadow.h"

#define MOST_VERTICES 12 // each of two cuts adds at most half as many again to a rectangle's four

// A point of the diagram.
typedef struct Vertex {
    double distance; // m
    double time;     // s
    Vec3 offset;     // m from the body to the vehicle
} Vertex;

// A convex polygon in the diagram.
typedef struct Outline {
    Vertex vertices[MOST_VERTICES];
    int count;
} Outline;

// The line of the diagram on which `normal . offset` equals `level`.
typedef struct Cut {
    Vec3 normal;
    double level;
} Cut;

static Vec3 offset_at(const Sweep *edge, const Sweep *body, double distance, double time)
{
    return vec3_sub(vec3_add_scaled(edge->start, distance - edge->span.low, edge->rate),
                    vec3_add_scaled(body->start, time - body->span.low, body->rate));
}

static Vertex vertex_between(Vertex a, Vertex b, double fraction)
{
    return (Vertex){a.distance + fraction * (b.distance - a.distance),
                    a.time + fraction * (b.time - a.time), vec3_lerp(a.offset, b.offset, fraction)};
}

static double height_above(Cut cut, Vertex vertex)
{
    return vec3_dot(cut.normal, vertex.offset) - cut.level;
}

// Whether a cut passes between two vertices, and where.
static bool crosses(Cut cut, Vertex a, Vertex b, Vertex *crossing)
{
    double first = height_above(cut, a), second = height_above(cut, b);
    if ((first > 0) == (second > 0))
        return false;
    *crossing = vertex_between(a, b, first / (first - second));
    return true;
}

// Keeps the part of an outline that is below a cut.
static void clip(Outline *outline, Cut cut)
{
    Outline kept = {.count = 0};
    for (int i = 0; i < outline->count; i++) {
        Vertex vertex = outline->vertices[i];
        if (height_above(cut, vertex) <= 0)
            kept.vertices[kept.count++] = vertex;
        kept.count += crosses(cut, vertex, outline->vertices[(i + 1) % outline->count],
                              &kept.vertices[kept.count]);
    }
    *outline = kept;
}

static void widen(Interval *range, Interval more)
{
    *range = (Interval){least(range->low, more.low), greatest(range->high, more.high)};
}

static void include(Shadow *shadow, Vertex vertex)
{
    Shadow point = shadow_rectangle((Interval){vertex.distance, vertex.distance},
                                    (Interval){vertex.time, vertex.time});
    widen(&shadow->distances, point.distances);
    widen(&shadow->times, point.times);
    widen(&shadow->speeds, point.speeds);
}

// Includes the part of a line of the diagram on which the offset is shorter than `reach`.
static void include_line(Shadow *shadow, Vertex a, Vertex b, double reach)
{
    Vec3 change = vec3_sub(b.offset, a.offset);
    double size = vec3_dot(change, change);
    double nearest = size > 0 ? -vec3_dot(a.offset, change) / size : 0;
    Vec3 miss = vec3_add_scaled(a.offset, nearest, change);
    double depth = square(reach) - vec3_dot(miss, miss);
    if (depth <= 0)
        return;
    double half = size > 0 ? sqrt(depth / size) : INFINITY;
    if (nearest + half < 0 || nearest - half > 1)
        return;
    include(shadow, vertex_between(a, b, greatest(nearest - half, 0)));
    include(shadow, vertex_between(a, b, least(nearest + half, 1)));
}

// Includes the part of a cut that is inside both the outline and the conic.
static void include_cut(Shadow *shadow, const Outline *outline, Cut cut, double reach)
{
    Vertex ends[MOST_VERTICES + 1];
    int count = 0;
    for (int i = 0; i < outline->count; i++)
        count += crosses(cut, outline->vertices[i], outline->vertices[(i + 1) % outline->count],
                         &ends[count]);
    for (int i = 1; i < count; i++)
        include_line(shadow, ends[i - 1], ends[i], reach);
}

bool shadow_cast(const Sweep *edge, const Sweep *body, Separation rule, Interval times,
                 Shadow *shadow)
{
    // Start from the rectangle in which both are there.
    times = (Interval){greatest(times.low, body->span.low), least(times.high, body->span.high)};
    if (times.low > times.high)
        return false;
    Outline outline = {.count = 4};
    for (int i = 0; i < 4; i++) {
        double distance = i == 1 || i == 2 ? edge->span.high : edge->span.low;
        double time = i < 2 ? times.low : times.high;
        outline.vertices[i] = (Vertex){distance, time, offset_at(edge, body, distance, time)};
    }

    // Keep the part in which they share a layer. There, only the horizontal offset counts.
    Vec3 origin = offset_at(edge, body, 0, 0);
    if (rule.layered) {
        clip(&outline, (Cut){{0, 0, 1}, rule.vertical});
        clip(&outline, (Cut){{0, 0, -1}, rule.vertical});
        for (int i = 0; i < outline.count; i++)
            outline.vertices[i].offset.z = 0;
    }

    // Follow its sides.
    Interval none = {INFINITY, -INFINITY};
    *shadow = (Shadow){none, none, none};
    for (int i = 0; i < outline.count; i++)
        include_line(shadow, outline.vertices[i], outline.vertices[(i + 1) % outline.count],
                     rule.horizontal);

    // Tangents of constant time, of constant distance and through the origin each touch the conic
    // on one line: their polar.
    Cut polars[] = {{edge->rate, 0}, {body->rate, 0}, {origin, square(rule.horizontal)}};
    for (int i = 0; i < COUNT_OF(polars); i++)
        include_cut(shadow, &outline, polars[i], rule.horizontal);
    return shadow->times.low <= shadow->times.high;
}

Shadow shadow_rectangle(Interval distances, Interval times)
{
    // Every speed passes through the origin.
    Interval speeds = {distances.low > 0 ? distances.low / greatest(times.high, 0) : 0,
                       times.low > 0 ? distances.high / times.low : INFINITY};
    return (Shadow){distances, times, speeds};
}
