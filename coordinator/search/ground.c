#include "coordinator/search/ground.h"

#include "core/base/angle.h"

#define MOST_CELLS 16e6 // in the box round a search, most of which a slanting line leaves empty
#define CELLS_ACROSS 2  // at least, so that a narrow search does not slip between the centres

/// A rectangle that is square to the axes.
typedef struct Bounds {
    Interval x, y; // m
} Bounds;

static Bounds bounds_of(const Vec2 *points, int count, double margin)
{
    Bounds box = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (const Vec2 *point = points; point < points + count; point++) {
        box.x = (Interval){least(box.x.low, point->x - margin),
                           greatest(box.x.high, point->x + margin)};
        box.y = (Interval){least(box.y.low, point->y - margin),
                           greatest(box.y.high, point->y + margin)};
    }
    return box;
}

// The cells, of so many, whose centres lie in a range that is measured in cells.
static Cells cells_between(double low, double high, int count)
{
    return (Cells){(int)clamp(ceil(low - 0.5), 0, count),
                   (int)clamp(floor(high - 0.5), -1, count - 1)};
}

Cells ground_rows(const Ground *ground, Interval range)
{
    return cells_between((range.low - ground->corner.y) / ground->cell,
                         (range.high - ground->corner.y) / ground->cell, ground->rows);
}

Cells ground_columns(const Ground *ground, Interval range)
{
    return cells_between((range.low - ground->corner.x) / ground->cell,
                         (range.high - ground->corner.x) / ground->cell, ground->columns);
}

Vec2 ground_centre(const Ground *ground, int index)
{
    int row = index / ground->columns, column = index % ground->columns;
    return vec2_add_scaled(ground->corner, ground->cell, (Vec2){column + 0.5, row + 0.5});
}

double ground_length(const Search *search)
{
    const Polygon *outline = &search->outline;
    double length = 0;
    for (int i = 1; i < outline->count; i++)
        length += vec2_distance(outline->items[i - 1], outline->items[i]);
    if (search->width > 0)
        return length + PI * search->width / 4; // the round ends make up a circle
    return (length + vec2_distance(ARRAY_LAST(outline), outline->items[0])) / 2;
}

double ground_area(const Search *search)
{
    return search->width > 0 ? ground_length(search) * search->width
                             : fabs(polygon_area(&search->outline));
}

static Vec2 bounds_size(Bounds box)
{
    return (Vec2){box.x.high - box.x.low, box.y.high - box.y.low};
}

// The cells that a search may have, in metres.
static Interval cell_limits(const Search *search)
{
    Vec2 size =
        bounds_size(bounds_of(search->outline.items, search->outline.count, search->width / 2));
    return (Interval){greatest(sqrt(size.x * size.y / MOST_CELLS), (size.x + size.y) / MOST_CELLS),
                      ground_area(search) / ground_length(search) / CELLS_ACROSS};
}

bool ground_fits(const Search *search)
{
    Interval limits = cell_limits(search);
    return limits.low <= limits.high;
}

// Marks where each edge crosses each row; a row is inside after an odd number of crossings.
static void fill_area(Ground *ground, const Polygon *outline)
{
    for (int i = 0, j = outline->count - 1; i < outline->count; j = i++) {
        Vec2 a = outline->items[j], b = outline->items[i];
        Cells rows = ground_rows(ground, bounds_of((Vec2[]){a, b}, 2, ground->cell).y);
        for (int row = rows.first; row <= rows.last; row++) {
            double y = ground->corner.y + (row + 0.5) * ground->cell;
            if ((a.y > y) == (b.y > y))
                continue;
            double x = a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
            int column = ground_columns(ground, (Interval){x, x}).first;
            if (column < ground->columns)
                ground->patches[row * ground->columns + column] ^= 1U;
        }
    }
    bool inside = false;
    for (int index = 0; index < ground->rows * ground->columns; index++) {
        inside = (inside && index % ground->columns > 0) != ground->patches[index];
        ground->patches[index] = inside ? PATCH_UNSEEN : PATCH_OUTSIDE;
    }
}

static void fill_line(Ground *ground, const Polygon *line, double width)
{
    for (const Vec2 *ends = line->items; ends < &ARRAY_LAST(line); ends++) {
        Bounds box = bounds_of(ends, 2, width / 2);
        Cells rows = ground_rows(ground, box.y), columns = ground_columns(ground, box.x);
        for (int row = rows.first; row <= rows.last; row++) {
            for (int column = columns.first; column <= columns.last; column++) {
                int index = row * ground->columns + column;
                if (edge_distance(ends[0], ends[1], ground_centre(ground, index)) <= width / 2)
                    ground->patches[index] = PATCH_UNSEEN;
            }
        }
    }
}

Ground ground_make(const Search *search, double cell)
{
    Bounds box = bounds_of(search->outline.items, search->outline.count, search->width / 2);
    Vec2 size = bounds_size(box);
    Interval limits = cell_limits(search);
    cell = clamp(cell, limits.low, limits.high);
    Ground ground = {
        .cell = cell, .columns = (int)ceil(size.x / cell), .rows = (int)ceil(size.y / cell)};
    ground.corner = (Vec2){(box.x.low + box.x.high - cell * ground.columns) / 2,
                           (box.y.low + box.y.high - cell * ground.rows) / 2};
    ground.patches = memory_allocate((size_t)ground.rows, (size_t)ground.columns);
    if (search->width == 0)
        fill_area(&ground, &search->outline);
    else
        fill_line(&ground, &search->outline, search->width);
    return ground;
}

void ground_free(Ground *ground)
{
    free(ground->patches);
    *ground = (Ground){0};
}

int ground_count(const Ground *ground, Patch patch)
{
    int count = 0;
    for (int index = 0; index < ground->rows * ground->columns; index++)
        count += ground->patches[index] == patch;
    return count;
}
