#include "agent/planning/vertex/chart.h"

#define STANDOFF 0.002      // of the leg's scale: how far a vertex lies beyond the clearance
#define LEAST_STANDOFF 0.01 // m, as a turn that clears by less may be refused

static void add_corners(const ObstacleArray *obstacles, bool mapped, Interval band, double reach,
                        CornerArray *corners)
{
    ARRAY_EACH (const Obstacle, obstacle, obstacles)
        if ((!mapped || obstacle_is_permanent(obstacle)) && obstacle->top + reach > band.low &&
            obstacle->base - reach < band.high)
            corners_of_obstacle(obstacle, reach, corners);
}

void chart_corners(const Leg *leg, Interval band, CornerArray *corners)
{
    const Space *space = &leg->surroundings.space;
    const Airspace *airspace = &space->world->airspace;
    double room = space->margin + greatest(STANDOFF * leg_scale(leg), LEAST_STANDOFF);
    add_corners(&space->world->obstacles, true, band, airspace->clearance + room, corners);
    add_corners(&space->extra, false, band, airspace->clearance + room, corners);
    if (airspace->boundary.count > 0)
        corners_of_boundary(&airspace->boundary, room, corners);
}

static double distance_between(const Vertex *a, const Vertex *b)
{
    return vec2_distance(a->corner.position, b->corner.position);
}

// Takes a vertex's distance as known, and queues the lines to it on which a taut path could lie.
static void settle(Chart *chart, int index, double distance)
{
    Vertex *vertex = &chart->vertices.items[index];
    vertex->distance = distance;
    for (int i = 0; i < chart->vertices.count && index != CHART_ORIGIN; i++) {
        const Vertex *other = &chart->vertices.items[i];
        if (isnan(other->distance) &&
            (index == CHART_GOAL || corner_is_tangent(&vertex->corner, other->corner.position)))
            heap_push(&chart->open, distance + distance_between(vertex, other) + other->to_origin,
                      index * chart->vertices.count + i);
    }
}

Chart chart_make(const Space *space, const CornerArray *corners, Vec3 origin, Vec3 goal)
{
    Chart chart = {.space = space};
    Vec2 from = vec3_xy(origin);
    Vec2 to = vec3_xy(goal);
    ARRAY_PUSH(&chart.vertices, (Vertex){{.position = to}, goal.z, vec2_distance(from, to), NAN});
    ARRAY_PUSH(&chart.vertices, (Vertex){{.position = from}, origin.z, 0, NAN});

    // Take the corners in order of the way through them.
    Heap order = {0};
    for (int i = 0; i < corners->count; i++) {
        Vec2 place = corners->items[i].position;
        heap_push(&order, vec2_distance(from, place) + vec2_distance(place, to), i);
    }
    while (order.count > 0 && chart.vertices.count < MOST_VERTICES) {
        HeapEntry entry = heap_pop(&order);
        Corner corner = corners->items[entry.value];
        double there = vec2_distance(from, corner.position);
        double altitude = vec3_lerp(origin, goal, entry.key > 0 ? there / entry.key : 0).z;
        if (clearance_of_point(space, vec3_at(corner.position, altitude)).barrier == BARRIER_NONE)
            ARRAY_PUSH(&chart.vertices, (Vertex){corner, altitude, there, NAN});
    }
    ARRAY_FREE(&order);
    settle(&chart, CHART_GOAL, 0);
    return chart;
}

void chart_free(Chart *chart)
{
    ARRAY_FREE(&chart->vertices);
    ARRAY_FREE(&chart->open);
}

double chart_bound(const Chart *chart, int vertex)
{
    const Vertex *item = &chart->vertices.items[vertex];
    if (!isnan(item->distance))
        return item->distance;
    if (chart->open.count == 0)
        return INFINITY;
    return greatest(chart->open.items[0].key - item->to_origin,
                    distance_between(item, &chart->vertices.items[CHART_GOAL]));
}

// Whether the line between two vertices is clear at the altitude of either.
static bool in_sight(const Chart *chart, const Vertex *a, const Vertex *b)
{
    double high = greatest(a->altitude, b->altitude);
    double low = least(a->altitude, b->altitude);
    Vec2 from = a->corner.position;
    Vec2 to = b->corner.position;
    return clearance_of_line(chart->space, vec3_at(from, high), vec3_at(to, high)) ||
           (low < high && clearance_of_line(chart->space, vec3_at(from, low), vec3_at(to, low)));
}

void chart_refine(Chart *chart, int vertex, double enough)
{
    const Vertex *vertices = chart->vertices.items;
    while (isnan(vertices[vertex].distance) && chart->open.count > 0 &&
           chart_bound(chart, vertex) <= enough) {
        int line = heap_pop(&chart->open).value;
        const Vertex *known = &vertices[line / chart->vertices.count];
        int other = line % chart->vertices.count;
        if (isnan(vertices[other].distance) && in_sight(chart, &vertices[other], known))
            settle(chart, other, known->distance + distance_between(known, &vertices[other]));
    }
}
