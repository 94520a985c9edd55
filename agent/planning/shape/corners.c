#include "agent/planning/shape/corners.h"

#include "core/base/angle.h"

#define WIDEST_MITRE radians(100) // a sharper vertex gets two corners
#define CIRCLE_CORNERS 12
#define NEARLY 0.1 // the sine of the angle by which a tangent may cut in

// Appends the corners of `count` tangents round an arc, which starts in the direction `first`.
static void round_arc(Vec2 center, double radius, double first, double sweep, int count,
                      CornerArray *corners)
{
    double half = sweep / count / 2;
    double side = copysign(PI / 2, sweep);
    for (int i = 0; i < count; i++) {
        double angle = first + (2 * i + 1) * half;
        ARRAY_PUSH(corners,
                   (Corner){vec2_add_scaled(center, radius / cos(half), vec2_from_angle(angle)),
                            vec2_from_angle(angle - half - side),
                            vec2_from_angle(angle + half + side)});
    }
}

// Goes round each vertex at which a polygon turns to `side`, 1 being the left.
static void round_vertices(const Polygon *polygon, double side, double reach, CornerArray *corners)
{
    for (int i = 0; i < polygon->count; i++) {
        Vec2 vertex = polygon->items[i];
        Vec2 in = vec2_sub(vertex, polygon->items[(i + polygon->count - 1) % polygon->count]);
        Vec2 out = vec2_sub(polygon->items[(i + 1) % polygon->count], vertex);
        double turn = atan2(vec2_cross(in, out), vec2_dot(in, out));
        if (side * turn > 1e-6)
            round_arc(vertex, reach, vec2_angle(in) - side * PI / 2, turn,
                      1 + (fabs(turn) > WIDEST_MITRE), corners);
    }
}

void corners_of_obstacle(const Obstacle *obstacle, double reach, CornerArray *corners)
{
    if (obstacle->shape == SHAPE_PRISM)
        round_vertices(&obstacle->footprint, copysign(1, polygon_area(&obstacle->footprint)), reach,
                       corners);
    else
        round_arc(vec3_xy(obstacle->center), obstacle->radius + reach, 0, TAU, CIRCLE_CORNERS,
                  corners);
}

void corners_of_boundary(const Polygon *boundary, double reach, CornerArray *corners)
{
    round_vertices(boundary, -copysign(1, polygon_area(boundary)), reach, corners);
}

bool corner_is_tangent(const Corner *corner, Vec2 from)
{
    Vec2 line = vec2_sub(corner->position, from);
    double before = vec2_cross(line, corner->before);
    double after = vec2_cross(line, corner->after);
    return before * after >= 0 ||
           least(square(before), square(after)) <= square(NEARLY) * vec2_dot(line, line);
}
