#include "core/fleet/truth.h"

const Traffic *truth_traffic(const Truth *truth, const World *world, int number)
{
    int known = world->traffic.count;
    return number < known ? &world->traffic.items[number]
                          : &truth->hidden_traffic.items[number - known];
}

void truth_free(Truth *truth)
{
    obstacles_free(&truth->hidden);
    traffic_free(&truth->hidden_traffic);
    traffic_free(&truth->movers);
    ARRAY_FREE(&truth->incidents);
    ARRAY_FREE(&truth->outages);
}
