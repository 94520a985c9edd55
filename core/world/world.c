#include "core/world/world.h"

#define DEFAULT_SEPARATION 30 // m
#define DEFAULT_CLEARANCE 10  // m

World world_empty(void)
{
    return (World){.airspace = {.floor = -INFINITY,
                                .ceiling = INFINITY,
                                .separation = {.horizontal = DEFAULT_SEPARATION},
                                .clearance = DEFAULT_CLEARANCE}};
}

static void drop_index(World *world)
{
    grid_free(&world->grid);
    ARRAY_FREE(&world->timed);
}

void world_index(World *world)
{
    drop_index(world);
    for (int i = 0; i < world->obstacles.count; i++)
        if (!obstacle_is_permanent(&world->obstacles.items[i]))
            ARRAY_PUSH(&world->timed, i);
    ARRAY_EACH (Traffic, traffic, &world->traffic)
        traffic->extent = trajectory_extent(&traffic->trajectory);
    world->grid = grid_make(&world->obstacles);
}

void traffic_free(TrafficArray *traffic)
{
    ARRAY_EACH (Traffic, other, traffic) {
        free(other->id);
        trajectory_free(&other->trajectory);
    }
    ARRAY_FREE(traffic);
}

bool traffic_position(const Traffic *traffic, double time, Vec3 *position)
{
    const Trajectory *trajectory = &traffic->trajectory;
    if (time < trajectory_start_time(trajectory) || time > trajectory_exit_time(trajectory))
        return false;
    *position = trajectory_motion(trajectory, time).pose.position;
    return true;
}

void world_free(World *world)
{
    drop_index(world);
    ARRAY_FREE(&world->airspace.boundary);
    obstacles_free(&world->obstacles);
    traffic_free(&world->traffic);
    *world = (World){0};
}

const Obstacle *world_obstacle_within(const World *world, Vec3 a, Vec3 b, double reach)
{
    GridSweep sweep;
    grid_sweep(&world->grid, a, b, reach, &sweep);
    for (int index = grid_next(&sweep); index >= 0; index = grid_next(&sweep))
        if (obstacle_within(&world->obstacles.items[index], a, b, reach))
            return &world->obstacles.items[index];
    return NULL;
}

static void consider(Nearest *nearest, const Obstacle *obstacle, Vec3 point)
{
    double beside = vec2_distance(vec3_xy(point), vec3_xy(obstacle->center)) - obstacle->radius;
    double beyond = greatest(point.z - obstacle->top, obstacle->base - point.z);
    if (greatest(beside, beyond) >= nearest->distance)
        return;
    double distance = obstacle_distance(obstacle, point);
    if (distance < nearest->distance)
        *nearest = (Nearest){obstacle, distance};
}

Nearest world_nearest(const World *world, Vec3 point, double time, double reach)
{
    Nearest nearest = {NULL, reach};
    ARRAY_EACH (const int, index, &world->timed) {
        const Obstacle *obstacle = &world->obstacles.items[*index];
        if (time >= obstacle->since && time <= obstacle->until)
            consider(&nearest, obstacle, point);
    }

    // Search a cube that doubles until it holds the nearest so far. Once it is wider than the grid
    // only its height can matter, and that is not worth more rounds.
    const Grid *grid = &world->grid;
    double everything =
        vec2_distance(vec3_xy(point), grid->corner) + grid->cell * (grid->columns + grid->rows);
    double half = 0;
    do {
        half = 2 * half < everything ? greatest(2 * half, grid->cell) : INFINITY;
        half = least(half, greatest(nearest.distance, 0));
        GridSweep sweep;
        grid_sweep(grid, point, point, half, &sweep);
        for (int index = grid_next(&sweep); index >= 0; index = grid_next(&sweep))
            consider(&nearest, &world->obstacles.items[index], point);
    } while (half < nearest.distance);
    return nearest;
}

double separation_slack(Separation rule, Vec3 offset)
{
    if (!rule.layered)
        return vec3_length(offset) - rule.horizontal;
    return greatest(vec2_length(vec3_xy(offset)) - rule.horizontal, fabs(offset.z) - rule.vertical);
}

bool separation_applies(Separation rule)
{
    return rule.horizontal > 0 && (!rule.layered || rule.vertical > 0);
}
