#include "agent/planning/evasion/scene.h"

#define LEAST_SEPARATION 0.1 // m; traffic with no radius would not count at all

// The radius of the sphere round an intruder within which the airspace's rules are broken.
static double separation_of(const Airspace *airspace)
{
    Separation rule = airspace->separation;
    return greatest(hypot(rule.horizontal, rule.layered ? rule.vertical : 0), airspace->clearance);
}

// What is left of the margins once a fraction of some room is conceded: they are its first half.
static double margins_left(double conceded)
{
    return greatest(1 - 2 * conceded, 0);
}

// What is left of the clearance or the separation, which is its second half.
static double rule_left(double conceded)
{
    return least(2 - 2 * conceded, 1);
}

static void narrow(Scene *scene, Concession conceded)
{
    Surroundings *surroundings = &scene->surroundings;
    Airspace *airspace = &scene->world.airspace;
    double own = surroundings->space.margin;
    surroundings->space.margin *= margins_left(conceded.map);
    airspace->clearance *= rule_left(conceded.map);
    airspace->separation.horizontal *= rule_left(conceded.fleet);
    airspace->separation.vertical *= rule_left(conceded.fleet);
    if (!surroundings->reservations)
        return;

    // The verifier adds what is left of the vehicle's own margin.
    if (conceded.fleet < 1)
        ARRAY_ASSIGN(&scene->narrowed, surroundings->reservations);
    ARRAY_EACH (Reservation, other, &scene->narrowed)
        other->margin =
            margins_left(conceded.fleet) * (other->margin + own) - surroundings->space.margin;
    surroundings->reservations = &scene->narrowed;
}

Scene *scene_create(const Replan *replan, Concession conceded)
{
    const World *world = replan->request.surroundings.space.world;
    Scene *scene = memory_allocate(1, sizeof *scene);
    *scene = (Scene){replan->request.surroundings, *world, .mapped = world->traffic.count};
    Space *space = &scene->surroundings.space;
    space->world = &scene->world;
    if (conceded.map > 0 || conceded.fleet > 0)
        narrow(scene, conceded);

    // The verifier adds the whole margin, so what is given of it comes off the thing itself.
    double margin = conceded.margin * space->margin;
    double given = margin + conceded.clearance * world->airspace.clearance;
    space->extra = (ObstacleArray){0};
    ARRAY_EACH (const Hazard, hazard, replan->hazards)
        ARRAY_PUSH(&space->extra, hazard_obstacle(hazard, 1 - conceded.doubt, given));

    TrafficArray *traffic = &scene->world.traffic;
    *traffic = (TrafficArray){0};
    ARRAY_ASSIGN(traffic, &world->traffic);
    double separation = (1 - conceded.clearance) * separation_of(&world->airspace);
    separation = greatest(separation - margin, LEAST_SEPARATION);
    if (replan->intruders)
        ARRAY_EACH (const Intruder, intruder, replan->intruders)
            intruder_traffic(intruder, replan->now, separation, 1 - conceded.doubt, traffic);
    return scene;
}

void scene_destroy(Scene *scene)
{
    TrafficArray *traffic = &scene->world.traffic;
    for (int i = scene->mapped; i < traffic->count; i++) {
        free(traffic->items[i].id);
        trajectory_free(&traffic->items[i].trajectory);
    }
    ARRAY_FREE(traffic);
    obstacles_free(&scene->surroundings.space.extra);
    ARRAY_FREE(&scene->narrowed);
    free(scene);
}
