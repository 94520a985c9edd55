#include "agent/planning/sensing/sightline.h"

// The point at a height on the line through two others.
static Vec3 point_at(Vec3 low, Vec3 high, double z)
{
    return vec3_at(vec3_xy(vec3_lerp(low, high, (z - low.z) / (high.z - low.z))), z);
}

bool sightline_crosses(const Obstacle *obstacle, Vec3 point, Vec3 eye)
{
    if (point.z > obstacle->top || eye.z < obstacle->base)
        return false;

    // The part between the base and the top is tested in one step.
    Vec3 low = point.z < obstacle->base ? point_at(point, eye, obstacle->base) : point;
    Vec3 high = eye.z > obstacle->top ? point_at(point, eye, obstacle->top) : eye;
    return obstacle_within(obstacle, low, high, 0);
}

const Obstacle *sightline_blocker(const World *world, Vec3 point, Vec3 eye)
{
    GridSweep sweep;
    grid_sweep(&world->grid, point, eye, 0, &sweep);
    for (int index = grid_next(&sweep); index >= 0; index = grid_next(&sweep))
        if (sightline_crosses(&world->obstacles.items[index], point, eye))
            return &world->obstacles.items[index];
    return NULL;
}
