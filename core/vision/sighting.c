#include "core/vision/sighting.h"

bool sighting_is_whole(const Sighting *sighting)
{
    for (int side = 0; side < SIDE_COUNT; side++)
        if (sighting->cut[side])
            return false;
    return true;
}

Vec3 sighting_middle(const Sighting *sighting)
{
    Vec3 sum = {0};
    for (int side = 0; side < SIDE_COUNT; side++)
        sum = vec3_add(sum, sighting->rays[side]);
    return vec3_unit(sum);
}
