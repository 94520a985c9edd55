#include "core/world/world.h"

#define DEFAULT_SEPARATION 30 // m
#define DEFAULT_CLEARANCE 10  // m
#define MOST_CELLS_ACROSS 1024

// A run of rows or columns, both ends included. It is empty if `first` is greater than `last`.
typedef struct Span {
    int first, last;
} Span;

World world_empty(void)
{
    return (World){.airspace = {.floor = -INFINITY,
                                .ceiling = INFINITY,
                                .separation = {.horizontal = DEFAULT_SEPARATION},
                                .clearance = DEFAULT_CLEARANCE}};
}

static Span span_of(double low, double high, double corner, double cell, int count)
{
    return (Span){(int)clamp((low - corner) / cell, 0, count),
                  (int)clamp((high - corner) / cell + 1, 0, count) - 1};
}

static Span columns_of(const Grid *grid, double low, double high)
{
    return span_of(low, high, grid->corner.x, grid->cell, grid->columns);
}

static Span rows_of(const Grid *grid, double low, double high)
{
    return span_of(low, high, grid->corner.y, grid->cell, grid->rows);
}

// Lays out about one cell for each obstacle.
static Grid grid_layout(const ObstacleArray *obstacles)
{
    Vec2 low = {INFINITY, INFINITY};
    Vec2 high = {-INFINITY, -INFINITY};
    double radii = 0;
    ARRAY_EACH (const Obstacle, obstacle, obstacles) {
        Vec3 center = obstacle->center;
        double radius = obstacle->radius;
        low = (Vec2){least(low.x, center.x - radius), least(low.y, center.y - radius)};
        high = (Vec2){greatest(high.x, center.x + radius), greatest(high.y, center.y + radius)};
        radii += radius;
    }
    if (obstacles->count == 0)
        return (Grid){.cell = 1};

    Vec2 size = vec2_sub(high, low);
    double cell = greatest(sqrt(size.x * size.y / obstacles->count), radii / obstacles->count);
    cell = greatest(cell, (greatest(size.x, size.y) + 1) / MOST_CELLS_ACROSS);
    return (Grid){low, cell, (int)(size.x / cell) + 1, (int)(size.y / cell) + 1, NULL, NULL};
}

// Counts an obstacle in each of its cells or, once the lists have their places, enters it there.
static void grid_enter(Grid *grid, const Obstacle *obstacle, int index)
{
    Vec3 center = obstacle->center;
    Span rows = rows_of(grid, center.y - obstacle->radius, center.y + obstacle->radius);
    Span columns = columns_of(grid, center.x - obstacle->radius, center.x + obstacle->radius);
    for (int row = rows.first; row <= rows.last; row++) {
        for (int column = columns.first; column <= columns.last; column++) {
            int *first = &grid->first[row * grid->columns + column];
            if (grid->members)
                grid->members[--*first] = index;
            else
                ++*first;
        }
    }
}

static void grid_enter_all(Grid *grid, const ObstacleArray *obstacles)
{
    for (int i = 0; i < obstacles->count; i++)
        if (obstacle_is_permanent(&obstacles->items[i]))
            grid_enter(grid, &obstacles->items[i], i);
}

static void drop_index(World *world)
{
    free(world->grid.first);
    free(world->grid.members);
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

    // A counting sort: count, sum to find where each list ends, and fill each from its end.
    Grid grid = grid_layout(&world->obstacles);
    int cells = grid.columns * grid.rows;
    grid.first = memory_allocate((size_t)cells + 1, sizeof *grid.first);
    grid_enter_all(&grid, &world->obstacles);
    for (int cell = 0; cell < cells; cell++)
        grid.first[cell + 1] += grid.first[cell];
    grid.members = memory_allocate((size_t)grid.first[cells], sizeof *grid.members);
    grid_enter_all(&grid, &world->obstacles);
    world->grid = grid;
}

void world_free(World *world)
{
    drop_index(world);
    ARRAY_FREE(&world->airspace.boundary);
    obstacles_free(&world->obstacles);
    ARRAY_EACH (Traffic, traffic, &world->traffic) {
        free(traffic->id);
        trajectory_free(&traffic->trajectory);
    }
    ARRAY_FREE(&world->traffic);
    *world = (World){0};
}

// Where in `members` the lists of a run of cells in one row lie. They are adjacent.
static Span members_of(const Grid *grid, int row, Span columns)
{
    if (columns.first > columns.last)
        return columns;
    const int *first = &grid->first[(ptrdiff_t)row * grid->columns];
    return (Span){first[columns.first], first[columns.last + 1] - 1};
}

// The columns in which a row comes within `reach` of the line segment from a to b.
static Span columns_near(const Grid *grid, int row, Vec3 a, Vec3 b, double reach)
{
    double from = a.x;
    double to = b.x;
    if (a.y != b.y) {
        double south = grid->corner.y + row * grid->cell - reach;
        double north = south + grid->cell + 2 * reach;
        from = a.x + (b.x - a.x) * clamp((south - a.y) / (b.y - a.y), 0, 1);
        to = a.x + (b.x - a.x) * clamp((north - a.y) / (b.y - a.y), 0, 1);
    }
    return columns_of(grid, least(from, to) - reach, greatest(from, to) + reach);
}

const Obstacle *world_obstacle_within(const World *world, Vec3 a, Vec3 b, double reach)
{
    const Grid *grid = &world->grid;
    Vec2 across = vec2_left(vec2_unit(vec3_xy(vec3_sub(b, a))));
    Span rows = rows_of(grid, least(a.y, b.y) - reach, greatest(a.y, b.y) + reach);
    for (int row = rows.first; row <= rows.last; row++) {
        Span members = members_of(grid, row, columns_near(grid, row, a, b, reach));
        for (int i = members.first; i <= members.last; i++) {
            const Obstacle *obstacle = &world->obstacles.items[grid->members[i]];
            double aside = vec2_dot(across, vec3_xy(vec3_sub(obstacle->center, a)));
            if (fabs(aside) <= obstacle->radius + reach && obstacle_within(obstacle, a, b, reach))
                return obstacle;
        }
    }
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

    // Search a square that doubles until it holds the nearest so far, or the whole grid.
    const Grid *grid = &world->grid;
    double everything =
        vec2_distance(vec3_xy(point), grid->corner) + grid->cell * (grid->columns + grid->rows);
    double half = 0;
    do {
        half = least(greatest(2 * half, grid->cell), greatest(nearest.distance, 0));
        Span rows = rows_of(grid, point.y - half, point.y + half);
        Span columns = columns_of(grid, point.x - half, point.x + half);
        for (int row = rows.first; row <= rows.last; row++) {
            Span members = members_of(grid, row, columns);
            for (int i = members.first; i <= members.last; i++)
                consider(&nearest, &world->obstacles.items[grid->members[i]], point);
        }
    } while (half < least(nearest.distance, everything));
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
