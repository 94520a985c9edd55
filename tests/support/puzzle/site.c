#include "tests/support/puzzle/site.h"

#include "core/base/angle.h"
#include "core/verify/clearance.h"

#define SPACING 0.5 // m between the points of the witness for which a wall is opened

// A straight wall, before it is opened for the witness.
typedef struct Wall {
    Vec2 middle;  // m
    double yaw;   // rad, along it
    double half;  // m from its middle to each end
    double depth; // m from its centre line to each face
} Wall;

double site_draw(Site *site, double low, double high)
{
    return random_uniform(site->random, low, high);
}

Pose site_pose(Site *site)
{
    const Path *path = &site->puzzle->witness.path;
    return path_pose(path, site_draw(site, 0, path_length(path)));
}

void site_add(Site *site, Obstacle obstacle)
{
    const Trajectory *witness = &site->puzzle->witness;
    World *world = &site->puzzle->world;
    Interval part = {trajectory_knot_at(witness, obstacle.since).distance,
                     trajectory_knot_at(witness, obstacle.until).distance};
    double reach = world->airspace.clearance + site->slack;
    if (clearance_from_obstacle(&obstacle, reach, &witness->path, part).barrier != BARRIER_NONE) {
        obstacle_free(&obstacle);
        return;
    }
    free(obstacle.id);
    obstacle.id = text_format("o%d", world->obstacles.count);
    ARRAY_PUSH(&world->obstacles, obstacle);
}

static bool has_height(const Site *site)
{
    return site->puzzle->features & PUZZLE_HEIGHT;
}

// A point given along and to the left of a direction.
static Vec2 place(Vec2 origin, double yaw, double along, double left)
{
    Vec2 ahead = vec2_from_angle(yaw);
    return vec2_add_scaled(vec2_add_scaled(origin, along, ahead), left, vec2_left(ahead));
}

static Doorway stretch_of(Wall wall, double from, double to)
{
    return (Doorway){{place(wall.middle, wall.yaw, from, -wall.depth),
                      place(wall.middle, wall.yaw, to, -wall.depth),
                      place(wall.middle, wall.yaw, to, wall.depth),
                      place(wall.middle, wall.yaw, from, wall.depth)}};
}

static void add_block(Site *site, Doorway outline, double base, double top)
{
    site_add(site, obstacle_prism(NULL, outline.corners, 4, base, top));
}

// A solid stretch of wall. A long one may have a false door, too narrow or leading anywhere.
static void add_solid(Site *site, Wall wall, double from, double to)
{
    if (to - from > 200 && random_chance(site->random, 0.3)) {
        double door = site_draw(site, from + 20, to - 80);
        add_block(site, stretch_of(wall, from, door), -INFINITY, INFINITY);
        from = door + 2 * site->puzzle->world.airspace.clearance * site_draw(site, 0.6, 1.15);
    }
    add_block(site, stretch_of(wall, from, to), -INFINITY, INFINITY);
}

// Leaves an opening as it is, or makes a window of it round the heights at which it is passed.
static void add_opening(Site *site, Doorway doorway, Interval heights)
{
    ARRAY_PUSH(&site->doorways, doorway);
    if (has_height(site) && random_chance(site->random, 0.5))
        add_block(site, doorway, -INFINITY, heights.low);
    if (has_height(site) && random_chance(site->random, 0.5))
        add_block(site, doorway, heights.high, INFINITY);
}

// For each step along a wall, the heights that must stay open; an empty range where none must.
static Interval *survey(Site *site, Wall wall, int steps)
{
    Interval *open = memory_allocate((size_t)steps, sizeof *open);
    for (int i = 0; i < steps; i++)
        open[i] = (Interval){INFINITY, -INFINITY};

    const Path *path = &site->puzzle->witness.path;
    double reach = site->puzzle->world.airspace.clearance + site->slack * site_draw(site, 1.1, 2);
    Vec2 ahead = vec2_from_angle(wall.yaw);
    for (int k = 0; k * SPACING < path_length(path) + SPACING; k++) {
        Vec3 point = path_pose(path, k * SPACING).position;
        Vec2 offset = vec2_sub(vec3_xy(point), wall.middle);
        double beside = greatest(fabs(vec2_cross(ahead, offset)) - wall.depth, 0);
        if (beside >= reach)
            continue;
        double along = (vec2_dot(ahead, offset) + wall.half) / SPACING;
        double width = sqrt(square(reach) - square(beside)) / SPACING;
        for (int i = (int)greatest(along - width, 0); i < least(along + width, steps); i++)
            open[i] = (Interval){least(open[i].low, point.z - reach),
                                 greatest(open[i].high, point.z + reach)};
    }
    return open;
}

// Builds a wall that is open only where the witness passes through it.
static void add_wall(Site *site, Wall wall)
{
    int steps = (int)(2 * wall.half / SPACING);
    Interval *open = survey(site, wall, steps);
    for (int first = 0, last = 0; first < steps; first = last) {
        Interval heights = open[first];
        bool solid = isinf(heights.low);
        for (; last < steps && (bool)isinf(open[last].low) == solid; last++)
            heights = (Interval){least(heights.low, open[last].low),
                                 greatest(heights.high, open[last].high)};
        double from = first * SPACING - wall.half;
        double to = last * SPACING - wall.half;
        if (solid)
            add_solid(site, wall, from, to);
        else
            add_opening(site, stretch_of(wall, from, to), heights);
    }
    free(open);
}

// A wall right across the ground. A thick one has a tunnel, which must be entered straight.
static void add_barrier(Site *site)
{
    Pose pose = site_pose(site);
    bool thick = random_chance(site->random, 0.35);
    double yaw = pose.yaw + PI / 2 + (thick ? 0 : site_draw(site, -0.6, 0.6));
    double depth = thick ? site_draw(site, 0.4, 1.5) * site->scale : site_draw(site, 1, 10);
    add_wall(site,
             (Wall){vec3_xy(pose.position), yaw, vec2_distance(site->low, site->high), depth});
}

// Four walls round a point, and perhaps a roof.
static void add_pocket(Site *site, Vec3 inside)
{
    const Airspace *airspace = &site->puzzle->world.airspace;
    double half = airspace->clearance + 10 + site->scale * site_draw(site, 0.3, 3);
    Wall room = {vec3_xy(inside), site_draw(site, 0, TAU), half, half};
    for (int i = 0; i < 4; i++) {
        double yaw = room.yaw + i * PI / 2;
        add_wall(site, (Wall){place(room.middle, yaw, 0, half), yaw, half + 3, 3});
    }
    if (has_height(site))
        add_block(site, stretch_of(room, -half, half),
                  inside.z + airspace->clearance + site_draw(site, 3, 30), INFINITY);
}

// Walls along both sides of a part of the witness, round its bends.
static void add_channel(Site *site)
{
    const Path *path = &site->puzzle->witness.path;
    double start = site_draw(site, 0, path_length(path));
    double step = site->scale / 2;
    double aside = site->puzzle->world.airspace.clearance + site->slack * site_draw(site, 2, 5) + 3;
    for (int i = 4 + random_below(site->random, 16); i > 0; i--) {
        Pose pose = path_pose(path, start + i * step);
        for (int side = -1; side <= 1; side += 2) {
            Wall wall = {place(vec3_xy(pose.position), pose.yaw, 0, side * aside), pose.yaw, 0, 2};
            add_block(site, stretch_of(wall, -0.6 * step, 0.6 * step), -INFINITY, INFINITY);
        }
    }
}

// A U that opens towards `yaw`.
static Obstacle dead_end(Site *site, Vec2 middle, double yaw, double size, double top)
{
    static const Vec2 OUTLINE[] = {{1, 1},    {-1, 1},      {-1, -1},    {1, -1},
                                   {1, -0.9}, {-0.9, -0.9}, {-0.9, 0.9}, {1, 0.9}};
    double width = size * site_draw(site, 0.4, 1.2);
    Vec2 vertices[COUNT_OF(OUTLINE)];
    for (int i = 0; i < COUNT_OF(OUTLINE); i++)
        vertices[i] = place(middle, yaw, size * OUTLINE[i].x, width * OUTLINE[i].y);
    return obstacle_prism(NULL, vertices, COUNT_OF(OUTLINE), -INFINITY, top);
}

static Obstacle star(Site *site, Vec2 middle, double size, double top)
{
    Vec2 vertices[12];
    int count = 4 + random_below(site->random, COUNT_OF(vertices) - 3);
    double yaw = site_draw(site, 0, TAU);
    for (int i = 0; i < count; i++)
        vertices[i] = place(middle, yaw + TAU * i / count, size * site_draw(site, 0.25, 1), 0);
    return obstacle_prism(NULL, vertices, count, -INFINITY, top);
}

// An obstacle of any shape, anywhere or close beside the witness.
static void add_clutter(Site *site)
{
    const Airspace *airspace = &site->puzzle->world.airspace;
    double size = 10 * pow(12, site_draw(site, 0, 1));
    Vec2 middle = {.x = site_draw(site, site->low.x, site->high.x)};
    middle.y = site_draw(site, site->low.y, site->high.y);
    if (random_chance(site->random, 0.3)) {
        Vec2 near = vec3_xy(site_pose(site).position);
        middle = place(near, site_draw(site, 0, TAU), size + airspace->clearance + site->slack, 0);
    }

    double altitude = site_draw(site, airspace->floor, airspace->ceiling);
    double top = random_chance(site->random, 0.5) ? altitude : INFINITY;
    double choice = site_draw(site, 0, 1);
    if (choice < 0.1)
        site_add(site, obstacle_sphere(NULL, vec3_at(middle, altitude), size));
    else if (choice < 0.3)
        site_add(site, obstacle_cylinder(NULL, middle, size, -INFINITY, top));
    else if (choice < 0.55)
        site_add(site, dead_end(site, middle, site_draw(site, 0, TAU), size, top));
    else
        site_add(site, star(site, middle, size, top));
}

// Fences the ground, with a notch in each side that goes as deep as the witness allows.
static void add_boundary(Site *site)
{
    const Path *path = &site->puzzle->witness.path;
    Vec2 corners[] = {
        site->low, {site->high.x, site->low.y}, site->high, {site->low.x, site->high.y}};
    Vec2 middle = vec2_lerp(site->low, site->high, 0.5);
    Polygon *boundary = &site->puzzle->world.airspace.boundary;
    for (int i = 0; i < 4; i++) {
        Vec2 next = corners[(i + 1) % 4];
        double at = site_draw(site, 0.1, 0.7);
        Vec2 notch[] = {
            vec2_lerp(corners[i], next, at), {0, 0}, vec2_lerp(corners[i], next, at + 0.2)};
        notch[1] = vec2_lerp(notch[0], middle, site_draw(site, 0.1, 0.9));
        Obstacle cut = obstacle_prism(NULL, notch, 3, -INFINITY, INFINITY);
        Breach breach = clearance_from_obstacle(&cut, site->slack, path, (Interval){0, INFINITY});
        obstacle_free(&cut);
        ARRAY_PUSH(boundary, corners[i]);
        for (int k = 0; k < 3 && breach.barrier == BARRIER_NONE; k++)
            ARRAY_PUSH(boundary, notch[k]);
    }
}

void site_build(Site *site)
{
    Random *random = site->random;
    const Path *path = &site->puzzle->witness.path;
    Vec3 start = path_pose(path, 0).position;
    Vec3 end = path_end(path).position;
    if (random_chance(random, 0.85))
        add_boundary(site);
    for (int i = random_below(random, 5); i > 0; i--)
        add_barrier(site);
    for (int i = random_below(random, 3); i > 0; i--)
        add_channel(site);
    if (random_chance(random, 0.4))
        add_pocket(site, start);
    if (random_chance(random, 0.4))
        add_pocket(site, end);

    // Dead ends lie in wait on the straight way.
    for (int i = 0; i < 6; i++) {
        Vec2 middle = vec3_xy(vec3_lerp(start, end, site_draw(site, 0.1, 0.9)));
        double yaw = vec2_angle(vec3_xy(vec3_sub(start, end)));
        site_add(site, dead_end(site, middle, yaw, site_draw(site, 40, 200), INFINITY));
    }
    for (int i = 10 + random_below(random, 200); i > 0; i--)
        add_clutter(site);
}
