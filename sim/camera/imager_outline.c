// Obstacles are upright, so the outline is found column by column. A column is the vertical
// half-plane at one azimuth from the eye, and a ray within it is named by its slope.
#include "sim/camera/imager_outline.h"

#include "core/vision/silhouette.h"

#define IMAGE_EDGES 4
#define GRAZE 1e-7     // rad inside a side, so that its column still meets the obstacle
#define SHORT_OF 0.01  // m by which a line of sight stops short, clear of whatever abuts its end
#define WITHIN 1e-9    // of a line of sight, left off a part of it against rounding
#define INSET 0.05     // of a column's height, kept between a side's point and the column's ends
#define FEWEST_STEPS 8 // across a partly hidden obstacle; a narrower sliver may go unseen
#define MOST_STEPS 256 // across an obstacle much wider than the image
#define BISECTIONS 5   // place a cut to a thirty-second of a step

typedef struct Column {
    Vec2 heading;     // unit
    double distance;  // m along the heading to the obstacle
    double low, high; // slopes of the obstacle's bottom and top
    double from, to;  // slopes of the part that is in the image; none is, if `from` is greater
    double seen;      // a slope at which it is in sight, or NAN
} Column;

// Where a horizontal ray first enters the footprint (x) and last leaves it (y).
static Vec2 crossing(const Obstacle *obstacle, Vec2 eye, Vec2 heading)
{
    if (obstacle->shape != SHAPE_PRISM) {
        Vec2 offset = vec2_sub(vec3_xy(obstacle->center), eye);
        double half = square(obstacle->radius) - square(vec2_cross(heading, offset));
        half = sqrt(greatest(half, 0));
        return (Vec2){vec2_dot(heading, offset) - half, vec2_dot(heading, offset) + half};
    }
    Vec2 found = {INFINITY, 0}, a = vec2_sub(ARRAY_LAST(&obstacle->footprint), eye);
    ARRAY_EACH (const Vec2, vertex, &obstacle->footprint) {
        Vec2 b = vec2_sub(*vertex, eye);
        double from = vec2_cross(heading, a), to = vec2_cross(heading, b);
        if ((from > 0) != (to > 0)) {
            double distance = vec2_dot(heading, vec2_lerp(a, b, from / (from - to)));
            if (distance > 0)
                found = (Vec2){least(found.x, distance), greatest(found.y, distance)};
        }
        a = b;
    }
    return found;
}

// Sets the slopes of the obstacle's ends. Those beyond the camera's range are left infinite.
static void column_span(Column *column, const Scene *scene, const Obstacle *obstacle, Vec2 through)
{
    if (obstacle->shape == SHAPE_SPHERE) {
        Vec2 middle = {(through.x + through.y) / 2, obstacle->center.z - scene->eye.z};
        double half = asin((through.y - through.x) / 2 / vec2_length(middle));
        column->low = tan(vec2_angle(middle) - half);
        column->high = tan(vec2_angle(middle) + half);
        return;
    }
    double base = obstacle->base - scene->eye.z, top = obstacle->top - scene->eye.z;
    column->low = base < -scene->range ? -INFINITY : least(base / through.x, base / through.y);
    column->high = top > scene->range ? INFINITY : greatest(top / through.x, top / through.y);
}

// The normal, pointing inward, of the plane through one of the image's edges.
static Vec3 edge_normal(const View *view, int edge)
{
    Vec3 ahead = vec3_scale(view->ahead, edge < 2 ? view->middle.x : view->middle.y);
    return vec3_add_scaled(ahead, edge % 2 ? view->focal : -view->focal,
                           edge < 2 ? view->right : view->down);
}

// Narrows the column to the four planes through the image's edges, and to the range.
static void column_frame(Column *column, const Scene *scene)
{
    double steepest = scene->range / column->distance;
    column->from = greatest(column->low, -steepest);
    column->to = least(column->high, steepest);
    for (int edge = 0; edge < IMAGE_EDGES; edge++) {
        Vec3 inward = edge_normal(&scene->view, edge);
        double level = vec2_dot(vec3_xy(inward), column->heading);
        if (inward.z > 0)
            column->from = greatest(column->from, -level / inward.z);
        else if (inward.z < 0)
            column->to = least(column->to, -level / inward.z);
        else if (level < 0)
            column->to = -INFINITY;
    }
}

// Whether another obstacle hides a point of the one that is being outlined.
static bool blocks(const Scene *scene, const Obstacle *obstacle, const Obstacle *other, Vec3 point)
{
    if (other == obstacle || !obstacle_is_present(other, scene->time))
        return false;

    // Only the part of the line between the other's base and top can meet it, and that is quick to
    // test.
    Vec3 eye = scene->eye;
    double from = 0, to = 1, rise = point.z - eye.z;
    if (rise != 0) {
        double base = (other->base - eye.z) / rise, top = (other->top - eye.z) / rise;
        from = greatest(least(base, top) + WITHIN, 0);
        to = least(greatest(base, top) - WITHIN, 1);
    }
    return from <= to &&
           obstacle_within(other, vec3_lerp(eye, point, from), vec3_lerp(eye, point, to), 0);
}

// Whether nothing but the obstacle itself stands between the eye and a point.
static bool is_clear(const Scene *scene, const Obstacle *obstacle, Vec3 point)
{
    const World *world = scene->world;
    if (!world)
        return true;
    ARRAY_EACH (const Obstacle, other, scene->hidden)
        if (blocks(scene, obstacle, other, point))
            return false;
    ARRAY_EACH (const int, index, &world->timed)
        if (blocks(scene, obstacle, &world->obstacles.items[*index], point))
            return false;
    GridSweep sweep;
    grid_sweep(&world->grid, scene->eye, point, 0, &sweep);
    for (int index = grid_next(&sweep); index >= 0; index = grid_next(&sweep))
        if (blocks(scene, obstacle, &world->obstacles.items[index], point))
            return false;
    return true;
}

// Whether the obstacle can be seen along one ray of a column.
static bool in_sight(const Scene *scene, const Obstacle *obstacle, const Column *column,
                     double slope)
{
    Vec3 ray = vec3_at(column->heading, slope);
    return is_clear(scene, obstacle, vec3_add_scaled(scene->eye, column->distance - SHORT_OF, ray));
}

static Column column_at(const Scene *scene, const Obstacle *obstacle, double azimuth)
{
    Column column = {.heading = vec2_from_angle(azimuth), .seen = NAN};
    Vec2 through = crossing(obstacle, vec3_xy(scene->eye), column.heading);
    if (through.x > through.y || through.x <= 0)
        return column;
    column.distance = through.x;
    column_span(&column, scene, obstacle, through);
    column_frame(&column, scene);
    if (column.from > column.to)
        return column;

    // Look near the horizon first, and then over, under and between whatever is in the way.
    double inset = INSET * (column.to - column.from);
    double low = column.from + inset, high = column.to - inset;
    const double slopes[] = {clamp(0, low, high), high, low, (low + high) / 2};
    for (int i = 0; i < COUNT_OF(slopes) && isnan(column.seen); i++)
        if (in_sight(scene, obstacle, &column, slopes[i]))
            column.seen = slopes[i];
    return column;
}

// The first column in sight on the way from one side to the other, if there is one.
static Column side_column(const Scene *scene, const Obstacle *obstacle, double side, double other,
                          bool *cut)
{
    Column column = column_at(scene, obstacle, side);
    *cut = isnan(column.seen);
    if (!*cut)
        return column;

    // Step inward, finely enough not to step over the image.
    double half_image = atan(least(scene->view.middle.x, scene->view.middle.y) / scene->view.focal);
    int steps = (int)clamp(fabs(other - side) / half_image, FEWEST_STEPS, MOST_STEPS);
    double step = (other - side) / steps, azimuth = side;
    for (int i = 0; i < steps && isnan(column.seen); i++) {
        azimuth += step;
        column = column_at(scene, obstacle, azimuth);
    }

    // Close in on the cut.
    for (int i = 0; i < BISECTIONS && !isnan(column.seen); i++) {
        step /= 2;
        Column outer = column_at(scene, obstacle, azimuth - step);
        if (!isnan(outer.seen)) {
            column = outer;
            azimuth -= step;
        }
    }
    return column;
}

// The column through the highest or the lowest point. If that is a corner, the obstacle may lie to
// either side of it.
static Column extreme_column(const Scene *scene, const Obstacle *obstacle,
                             const Silhouette *silhouette, Side end)
{
    Extreme extreme = silhouette->extremes[end];
    Vec2 through =
        crossing(obstacle, vec3_xy(scene->eye), vec2_from_angle(extreme.azimuth + GRAZE));
    double miss = least(fabs(through.x - extreme.distance), fabs(through.y - extreme.distance));
    return column_at(scene, obstacle, extreme.azimuth + (miss < SHORT_OF ? GRAZE : -GRAZE));
}

// The ray to the top or the bottom. `fallback` is a column in sight, for when the extreme is not.
static Vec3 end_ray(const Scene *scene, const Obstacle *obstacle, const Silhouette *silhouette,
                    const Column *fallback, Side end, bool *cut)
{
    bool top = end == SIDE_TOP;
    Column column = extreme_column(scene, obstacle, silhouette, end);
    *cut = isnan(column.seen);
    if (*cut)
        column = *fallback;
    double outer = top ? column.to : column.from, inner = column.seen;
    *cut = *cut || outer != (top ? column.high : column.low);
    if (in_sight(scene, obstacle, &column, outer))
        return vec3_at(column.heading, outer);

    // Close in on the occluder.
    *cut = true;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (inner + outer) / 2;
        *(in_sight(scene, obstacle, &column, middle) ? &inner : &outer) = middle;
    }
    return vec3_at(column.heading, inner);
}

// Whether the circle round the obstacle is within range, and not wholly off one side of the image.
static bool may_show(const Scene *scene, const Obstacle *obstacle)
{
    Vec3 offset = vec3_sub(obstacle->center, scene->eye);
    if (vec2_length(vec3_xy(offset)) - obstacle->radius > scene->range)
        return false;

    // Only as much of its height as is within range can be in the image.
    double reach = scene->range + 2 * obstacle->radius;
    double base = greatest(obstacle->base - scene->eye.z, -reach);
    double top = least(obstacle->top - scene->eye.z, reach);
    for (int edge = 0; edge < IMAGE_EDGES; edge++) {
        Vec3 inward = edge_normal(&scene->view, edge);
        double depth = vec3_dot(inward, vec3_at(vec3_xy(offset), inward.z > 0 ? top : base));
        if (depth + obstacle->radius * vec2_length(vec3_xy(inward)) < 0)
            return false;
    }
    return true;
}

bool outline_find(const Scene *scene, const Obstacle *obstacle, Detection *detection)
{
    Silhouette silhouette;
    if (!obstacle_is_present(obstacle, scene->time) || !may_show(scene, obstacle) ||
        obstacle_distance(obstacle, scene->eye) > scene->range ||
        !silhouette_find(obstacle, scene->eye, &silhouette))
        return false;

    // The sides.
    bool *cut = detection->cut;
    double leftmost = silhouette.extremes[SIDE_LEFT].azimuth - GRAZE;
    double rightmost = silhouette.extremes[SIDE_RIGHT].azimuth + GRAZE;
    Column left = side_column(scene, obstacle, leftmost, rightmost, &cut[SIDE_LEFT]);
    if (isnan(left.seen))
        return false;
    Column right = side_column(scene, obstacle, rightmost, leftmost, &cut[SIDE_RIGHT]);
    if (isnan(right.seen))
        return false;
    detection->pixels[SIDE_LEFT] = view_pixel(&scene->view, vec3_at(left.heading, left.seen));
    detection->pixels[SIDE_RIGHT] = view_pixel(&scene->view, vec3_at(right.heading, right.seen));

    // The ends.
    const Column *fallback = cut[SIDE_LEFT] ? &right : &left;
    for (Side end = SIDE_TOP; end <= SIDE_BOTTOM; end++) {
        Vec3 ray = end_ray(scene, obstacle, &silhouette, fallback, end, &cut[end]);
        detection->pixels[end] = view_pixel(&scene->view, ray);
    }
    return true;
}

bool outline_of_ball(const Scene *scene, Vec3 center, double size, Detection *detection)
{
    const View *view = &scene->view;
    Vec3 offset = vec3_sub(center, scene->eye);
    double distance = vec3_length(offset), radius = size / 2;
    if (distance - radius > scene->range || distance <= radius ||
        vec3_dot(offset, view->ahead) < -radius)
        return false;

    // The four points at which lines of sight touch it.
    Vec3 toward = vec3_scale(offset, 1 / distance);
    double sine = radius / distance, rim = radius * sqrt(1 - square(sine));
    Vec3 middle = vec3_scale(toward, distance - radius * sine);
    bool whole = true;
    for (Side side = 0; side < SIDE_COUNT && whole; side++) {
        Vec3 ray = vec3_add_scaled(middle, rim, sighting_outward(toward, side));
        whole = view_holds(view, ray) && is_clear(scene, NULL, vec3_add(scene->eye, ray));
        detection->pixels[side] = view_pixel(view, ray);
        detection->cut[side] = false;
    }
    if (whole)
        return true;
    Obstacle ball = obstacle_sphere(NULL, center, radius);
    return outline_find(scene, &ball, detection);
}
