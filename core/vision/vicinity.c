#include "core/vision/vicinity.h"

#define SPARE 0.1    // of the range: how far the eye may move before the list is made again
#define FARTHEST 1e8 // m, beyond any map

static int compare_indices(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

void vicinity_cover(Vicinity *vicinity, const World *world, Vec3 eye, double range)
{
    range = least(range, FARTHEST);
    if (vec2_distance(vec3_xy(eye), vicinity->center) + range <= vicinity->radius)
        return;
    vicinity->center = vec3_xy(eye);
    vicinity->radius = (1 + SPARE) * range;

    // Ask the index about a whole column, so that the list holds at any height.
    IntArray *found = &vicinity->obstacles;
    ARRAY_ASSIGN(found, &world->timed);
    GridSweep sweep;
    grid_sweep(&world->grid, vec3_at(vicinity->center, -FARTHEST),
               vec3_at(vicinity->center, FARTHEST), vicinity->radius, &sweep);
    for (int index = grid_next(&sweep); index >= 0; index = grid_next(&sweep)) {
        const Obstacle *obstacle = &world->obstacles.items[index];
        double distance = vec2_distance(vec3_xy(obstacle->center), vicinity->center);
        if (distance - obstacle->radius <= vicinity->radius)
            ARRAY_PUSH(found, index);
    }
    if (found->count == 0)
        return;

    // It offers some twice.
    qsort(found->items, (size_t)found->count, sizeof *found->items, compare_indices);
    int kept = 1;
    for (int i = 1; i < found->count; i++)
        if (found->items[i] != found->items[kept - 1])
            found->items[kept++] = found->items[i];
    found->count = kept;
}

void vicinity_free(Vicinity *vicinity)
{
    ARRAY_FREE(&vicinity->obstacles);
    *vicinity = (Vicinity){0};
}
