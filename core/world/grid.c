#include "core/world/grid.h"

#include <string.h>

#define MOST_CELLS_ACROSS 1024
#define CELL_CIRCLE 0.71 // of a cell's width: the radius of a circle that holds it

static GridSpan span_of(double low, double high, double corner, double cell, int count)
{
    return (GridSpan){(int)clamp((low - corner) / cell, 0, count),
                      (int)clamp((high - corner) / cell + 1, 0, count) - 1};
}

static GridSpan columns_of(const Grid *grid, double low, double high)
{
    return span_of(low, high, grid->corner.x, grid->cell, grid->columns);
}

static GridSpan rows_of(const Grid *grid, double low, double high)
{
    return span_of(low, high, grid->corner.y, grid->cell, grid->rows);
}

// Lays out about one cell for each obstacle.
static Grid lay_out(const ObstacleArray *obstacles)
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
    return (Grid){.corner = low,
                  .cell = cell,
                  .columns = (int)(size.x / cell) + 1,
                  .rows = (int)(size.y / cell) + 1};
}

// Whether an obstacle may touch a cell of its bounding square. A long wall touches few of them.
static bool may_touch(const Grid *grid, const Obstacle *obstacle, int row, int column)
{
    Vec2 middle = vec2_add_scaled(grid->corner, grid->cell, (Vec2){column + 0.5, row + 0.5});
    return obstacle->shape != SHAPE_PRISM || obstacle->radius < grid->cell ||
           polygon_distance(&obstacle->footprint, middle) <= CELL_CIRCLE * grid->cell;
}

// Counts an obstacle in each of its cells or, once the lists have their places, enters it there.
static void enter(Grid *grid, const Obstacle *obstacle, int index)
{
    Vec3 center = obstacle->center;
    GridSpan rows = rows_of(grid, center.y - obstacle->radius, center.y + obstacle->radius);
    GridSpan columns = columns_of(grid, center.x - obstacle->radius, center.x + obstacle->radius);
    for (int row = rows.first; row <= rows.last; row++) {
        for (int column = columns.first; column <= columns.last; column++) {
            if (!may_touch(grid, obstacle, row, column))
                continue;
            int *first = &grid->first[row * grid->columns + column];
            if (grid->members)
                grid->members[--*first] = index;
            else
                ++*first;
        }
    }
}

static void enter_all(Grid *grid, const ObstacleArray *obstacles)
{
    for (int i = 0; i < obstacles->count; i++)
        if (obstacle_is_permanent(&obstacles->items[i]))
            enter(grid, &obstacles->items[i], i);
}

// Copies out the members' bounds, with room after them for a last batch to overrun.
static void copy_bounds(Grid *grid, const ObstacleArray *obstacles, int count)
{
    size_t size = (size_t)count + GRID_BATCH;
    grid->x = memory_allocate(5 * size, sizeof *grid->x);
    grid->y = grid->x + size;
    grid->radius = grid->y + size;
    grid->base = grid->radius + size;
    grid->top = grid->base + size;
    for (int i = 0; i < count; i++) {
        const Obstacle *obstacle = &obstacles->items[grid->members[i]];
        grid->x[i] = obstacle->center.x;
        grid->y[i] = obstacle->center.y;
        grid->radius[i] = obstacle->radius;
        grid->base[i] = obstacle->base;
        grid->top[i] = obstacle->top;
    }
}

Grid grid_make(const ObstacleArray *obstacles)
{
    // A counting sort: count, sum to find where each list ends, and fill each from its end.
    Grid grid = lay_out(obstacles);
    int cells = grid.columns * grid.rows;
    grid.first = memory_allocate((size_t)cells + 1, sizeof *grid.first);
    enter_all(&grid, obstacles);
    for (int cell = 0; cell < cells; cell++)
        grid.first[cell + 1] += grid.first[cell];
    grid.members = memory_allocate((size_t)grid.first[cells], sizeof *grid.members);
    enter_all(&grid, obstacles);
    copy_bounds(&grid, obstacles, grid.first[cells]);
    return grid;
}

void grid_free(Grid *grid)
{
    free(grid->first);
    free(grid->members);
    free(grid->x);
    *grid = (Grid){0};
}

void grid_sweep(const Grid *grid, Vec3 a, Vec3 b, double reach, GridSweep *sweep)
{
    Vec2 line = vec3_xy(vec3_sub(b, a));
    double length = vec2_length(line);
    sweep->grid = grid;
    sweep->a = a;
    sweep->b = b;
    sweep->reach = reach;
    sweep->along = length > 1e-9 ? vec2_scale(line, 1 / length) : (Vec2){1, 0};
    sweep->half = length / 2;
    sweep->rows = rows_of(grid, least(a.y, b.y) - reach, greatest(a.y, b.y) + reach);
    sweep->members = (GridSpan){0, -1};
    sweep->hits = 0;
    memset(sweep->offered, 0, sizeof sweep->offered);
}

// The members of the cells in which a row comes within reach of the line. They are adjacent.
static GridSpan members_near(const GridSweep *sweep, int row)
{
    const Grid *grid = sweep->grid;
    Vec3 a = sweep->a;
    Vec3 b = sweep->b;
    double from = a.x;
    double to = b.x;
    if (a.y != b.y) {
        double south = grid->corner.y + row * grid->cell - sweep->reach;
        double north = south + grid->cell + 2 * sweep->reach;
        from = a.x + (b.x - a.x) * clamp((south - a.y) / (b.y - a.y), 0, 1);
        to = a.x + (b.x - a.x) * clamp((north - a.y) / (b.y - a.y), 0, 1);
    }
    GridSpan columns =
        columns_of(grid, least(from, to) - sweep->reach, greatest(from, to) + sweep->reach);
    if (columns.first > columns.last)
        return columns;
    const int *first = &grid->first[(ptrdiff_t)row * grid->columns];
    return (GridSpan){first[columns.first], first[columns.last + 1] - 1};
}

// Tests the next batch of members against a box round the line.
static void test_batch(GridSweep *sweep)
{
    const Grid *grid = sweep->grid;
    ptrdiff_t first = sweep->members.first;
    Vec3 middle = vec3_lerp(sweep->a, sweep->b, 0.5);
    Vec2 along = sweep->along;
    double rise = fabs(sweep->b.z - middle.z);

    // This loop has a fixed count and no branch, so that the compiler vectorises it.
    double gaps[GRID_BATCH];
    for (ptrdiff_t i = 0; i < GRID_BATCH; i++) {
        Vec2 offset = {grid->x[first + i] - middle.x, grid->y[first + i] - middle.y};
        double beside =
            greatest(fabs(vec2_cross(along, offset)), fabs(vec2_dot(along, offset)) - sweep->half);
        double beyond = greatest(grid->base[first + i] - middle.z, middle.z - grid->top[first + i]);
        gaps[i] = greatest(beside - grid->radius[first + i], beyond - rise);
    }

    for (unsigned i = 0; i < GRID_BATCH; i++)
        sweep->hits |= (unsigned)!(gaps[i] > sweep->reach) << i;
    sweep->batch = sweep->members.first;
    sweep->members.first += GRID_BATCH;
}

int grid_next(GridSweep *sweep)
{
    while (true) {
        while (sweep->hits != 0) {
            int member = sweep->batch + __builtin_ctz(sweep->hits);
            sweep->hits &= sweep->hits - 1;
            if (member > sweep->members.last)
                continue;
            int index = sweep->grid->members[member];
            int *offered = &sweep->offered[index % GRID_MEMORY];
            if (*offered != index + 1) {
                *offered = index + 1;
                return index;
            }
        }
        if (sweep->members.first <= sweep->members.last)
            test_batch(sweep);
        else if (sweep->rows.first <= sweep->rows.last)
            sweep->members = members_near(sweep, sweep->rows.first++);
        else
            return -1;
    }
}
