#include "core/vision/sighting.h"

bool sighting_is_whole(const Sighting *sighting)
{
    for (int side = 0; side < SIDE_COUNT; side++)
        if (sighting->cut[side])
            return false;
    return true;
}

Vec3 sighting_outward(Vec3 ray, Side side)
{
    // Straight up or down, any way will do for the left.
    Vec2 heading = ray.x == 0 && ray.y == 0 ? (Vec2){1, 0} : vec2_unit(vec3_xy(ray));
    Vec3 left = vec3_at(vec2_left(heading), 0);
    Vec3 axis = side == SIDE_LEFT || side == SIDE_RIGHT ? left : vec3_cross(ray, left);
    return side == SIDE_LEFT || side == SIDE_TOP ? axis : vec3_scale(axis, -1);
}

Vec3 sighting_middle(const Sighting *sighting)
{
    Vec3 sum = {0};
    for (int side = 0; side < SIDE_COUNT; side++)
        sum = vec3_add(sum, sighting->rays[side]);
    return vec3_unit(sum);
}
