#include "core/world/obstacle.h"

#define TOUCHING 1e-9    // m: the least reach, so that a line through a vertex does not slip by
#define FINEST_RISE 1e-3 // m of height below which a line is not halved again

Obstacle obstacle_cylinder(const char *id, Vec2 center, double radius, double base, double top)
{
    return (Obstacle){
        .id = text_copy(id),
        .shape = SHAPE_CYLINDER,
        .center = vec3_at(center, 0),
        .radius = radius,
        .base = base,
        .top = top,
        .since = -INFINITY,
        .until = INFINITY,
    };
}

Obstacle obstacle_sphere(const char *id, Vec3 center, double radius)
{
    Obstacle sphere =
        obstacle_cylinder(id, vec3_xy(center), radius, center.z - radius, center.z + radius);
    sphere.shape = SHAPE_SPHERE;
    sphere.center = center;
    return sphere;
}

Obstacle obstacle_prism(const char *id, const Vec2 *vertices, int count, double base, double top)
{
    // Centre the enclosing circle on the bounding box.
    Vec2 low = vertices[0];
    Vec2 high = vertices[0];
    for (int i = 1; i < count; i++) {
        low = (Vec2){least(low.x, vertices[i].x), least(low.y, vertices[i].y)};
        high = (Vec2){greatest(high.x, vertices[i].x), greatest(high.y, vertices[i].y)};
    }
    Vec2 center = vec2_lerp(low, high, 0.5);

    Obstacle prism = obstacle_cylinder(id, center, 0, base, top);
    prism.shape = SHAPE_PRISM;
    for (int i = 0; i < count; i++) {
        ARRAY_PUSH(&prism.footprint, vertices[i]);
        prism.radius = greatest(prism.radius, vec2_distance(center, vertices[i]));
    }
    return prism;
}

Obstacle obstacle_copy(const Obstacle *obstacle)
{
    Obstacle copy = *obstacle;
    copy.id = text_copy(obstacle->id);
    copy.footprint = (Polygon){0};
    ARRAY_ASSIGN(&copy.footprint, &obstacle->footprint);
    return copy;
}

void obstacle_free(Obstacle *obstacle)
{
    free(obstacle->id);
    ARRAY_FREE(&obstacle->footprint);
    *obstacle = (Obstacle){0};
}

void obstacles_free(ObstacleArray *obstacles)
{
    ARRAY_EACH (Obstacle, obstacle, obstacles)
        obstacle_free(obstacle);
    ARRAY_FREE(obstacles);
}

bool obstacle_is_permanent(const Obstacle *obstacle)
{
    return obstacle->since == -INFINITY && obstacle->until == INFINITY;
}

bool obstacle_is_present(const Obstacle *obstacle, double time)
{
    return time >= obstacle->since && time <= obstacle->until;
}

double obstacle_distance(const Obstacle *obstacle, Vec3 point)
{
    if (obstacle->shape == SHAPE_SPHERE)
        return vec3_distance(point, obstacle->center) - obstacle->radius;

    double beside =
        obstacle->shape == SHAPE_PRISM
            ? polygon_distance(&obstacle->footprint, vec3_xy(point))
            : vec2_distance(vec3_xy(point), vec3_xy(obstacle->center)) - obstacle->radius;
    double beyond = greatest(point.z - obstacle->top, obstacle->base - point.z);
    if (beside > 0 && beyond > 0)
        return sqrt(square(beside) + square(beyond));
    return greatest(beside, beyond);
}

static bool sphere_within(const Obstacle *sphere, Vec3 a, Vec3 b, double reach)
{
    Vec3 line = vec3_sub(b, a);
    double span = vec3_dot(line, line);
    double along = span > 0 ? vec3_dot(vec3_sub(sphere->center, a), line) / span : 0;
    return obstacle_distance(sphere, vec3_add_scaled(a, clamp(along, 0, 1), line)) < reach;
}

static bool footprint_within(const Obstacle *obstacle, Vec2 a, Vec2 b, double reach)
{
    Vec2 center = vec3_xy(obstacle->center);
    if (obstacle->shape == SHAPE_CYLINDER)
        return edge_distance(a, b, center) < obstacle->radius + reach;
    Vec2 offset = vec2_sub(a, center);
    return polygon_outline_within(&obstacle->footprint, a, b, reach) ||
           (vec2_dot(offset, offset) < square(obstacle->radius) &&
            polygon_contains(&obstacle->footprint, a));
}

bool obstacle_within(const Obstacle *obstacle, Vec3 a, Vec3 b, double reach)
{
    // The height between the line and the obstacle uses up part of the reach.
    reach = greatest(reach, TOUCHING);
    double low = least(a.z, b.z);
    double high = greatest(a.z, b.z);
    double gap = greatest(greatest(low - obstacle->top, obstacle->base - high), 0);
    if (gap >= reach)
        return false;
    if (obstacle->shape == SHAPE_SPHERE)
        return sphere_within(obstacle, a, b, reach);
    if (!footprint_within(obstacle, vec3_xy(a), vec3_xy(b), sqrt(square(reach) - square(gap))))
        return false;

    // That was exact if the gap is the same all along the line. If not, look at each half.
    if (high - low < FINEST_RISE || (low >= obstacle->base && high <= obstacle->top))
        return true;
    Vec3 middle = vec3_lerp(a, b, 0.5);
    return obstacle_distance(obstacle, middle) < reach ||
           obstacle_within(obstacle, a, middle, reach) ||
           obstacle_within(obstacle, middle, b, reach);
}
