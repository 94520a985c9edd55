#include "agent/planning/route/estimate.h"

#include "agent/planning/automatic/space/ways.h"
#include "agent/planning/route/passage.h"

double estimate_detour(const World *world, const Envelope *envelope, Vec3 from, Vec3 to)
{
    Leg leg = {.surroundings = {.space = leg_space(world, envelope)},
               .envelope = *envelope,
               .from = {.pose = {.position = from}},
               .to = {.position = to}};
    Space *space = &leg.surroundings.space;
    space->altitudes.low = least(space->altitudes.low, least(from.z, to.z));
    space->altitudes.high = greatest(space->altitudes.high, greatest(from.z, to.z));
    if (clearance_of_line(space, from, to))
        return 0;

    leg.envelope.agility.radius = 0;
    leg.random = random_create(0, "detour", 0);
    Path path = {0};
    double detour = ways_shortest(&leg, EFFORT_FAIR, &path)
                        ? path_length(&path) - vec3_distance(from, to)
                        : INFINITY;
    ARRAY_FREE(&path);
    random_destroy(leg.random);
    return greatest(detour, 0);
}
