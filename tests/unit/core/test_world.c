// Polygons, obstacles and the world's index against brute force.
#include "core/base/angle.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

// A U that opens to the north, with a notch from x = 10 to 20, down to y = 10.
static const Vec2 YARD[] = {{0, 0},   {30, 0},  {30, 30}, {20, 30},
                            {20, 10}, {10, 10}, {10, 30}, {0, 30}};

START_TEST(distances_to_each_shape_are_exact)
{
    Obstacle yard = obstacle_prism("yard", YARD, COUNT_OF(YARD), 0, 50);
    ck_assert_double_eq(polygon_area(&yard.footprint), 700);
    ck_assert_double_eq(obstacle_distance(&yard, (Vec3){14, 25, 20}), 4);
    ck_assert_double_eq(obstacle_distance(&yard, (Vec3){14, 25, 53}), 5);
    ck_assert_double_eq(obstacle_distance(&yard, (Vec3){3, 10, 20}), -3);
    ck_assert_double_eq(obstacle_distance(&yard, (Vec3){3, 10, 49}), -1);
    ck_assert(!obstacle_within(&yard, (Vec3){15, 99, 20}, (Vec3){15, 15, 20}, 4.9));
    ck_assert(obstacle_within(&yard, (Vec3){-50, -50, 20}, (Vec3){15, 15, 20}, 0));
    obstacle_free(&yard);

    Obstacle mast = obstacle_cylinder(NULL, (Vec2){0, 0}, 7, -INFINITY, 20);
    ck_assert_double_eq(obstacle_distance(&mast, (Vec3){6, 8, 24}), 5);
    Obstacle ball = obstacle_sphere(NULL, (Vec3){0, 0, 10}, 2);
    ck_assert_double_eq(obstacle_distance(&ball, (Vec3){2, 3, 16}), 5);
}
END_TEST

START_TEST(containment_agrees_with_the_winding_number)
{
    Random *random = random_create(1, "winding", 0);
    for (int trial = 0; trial < 5000; trial++) {
        // Half of the points are level with a vertex.
        Polygon star = sketch_star(random, (Vec2){0, 0}, 10);
        Vec2 point = vec3_xy(sketch_point(random, 8, 0));
        if (trial % 2)
            point.y = star.items[random_below(random, star.count)].y;
        double winding = 0;
        for (int i = 0; i < star.count; i++)
            winding += angle_signed(vec2_angle(vec2_sub(star.items[(i + 1) % star.count], point)) -
                                    vec2_angle(vec2_sub(star.items[i], point)));
        ck_assert(polygon_contains(&star, point) == (fabs(winding) > PI));
        ARRAY_FREE(&star);
    }
    random_destroy(random);
}
END_TEST

// The other end of a line that is level, vertical, due north, of no length, or anything.
static Vec3 line_end(Random *random, Vec3 a, double size)
{
    Vec3 b = vec3_add(a, sketch_point(random, size, 40));
    const Vec3 ends[] = {{b.x, b.y, a.z}, {a.x, a.y, b.z}, {a.x, b.y, b.z}, a, b, b, b};
    return ends[random_below(random, COUNT_OF(ends))];
}

START_TEST(a_line_is_within_reach_as_sampling_finds)
{
    Random *random = random_create(1, "within", 0);
    for (int trial = 0; trial < 3000; trial++) {
        Obstacle obstacle = sketch_obstacle(random, 10, 10);
        Vec3 a = sketch_point(random, 50, 40), b = line_end(random, a, 80);
        double nearest = INFINITY;
        for (int i = 0; i <= 1000; i++)
            nearest = least(nearest, obstacle_distance(&obstacle, vec3_lerp(a, b, i / 1000.0)));
        double surely = nearest - vec3_distance(a, b) / 2000 - 1e-3;
        ck_assert(obstacle_within(&obstacle, a, b, greatest(nearest + 1e-6, 0)));
        ck_assert(surely <= 0 || !obstacle_within(&obstacle, a, b, surely));
        obstacle_free(&obstacle);
    }
    random_destroy(random);
}
END_TEST

static void assert_index_is_right(const World *world, Vec3 a, Vec3 b, double time, double reach)
{
    bool within = false;
    double nearest = INFINITY;
    ARRAY_EACH (const Obstacle, obstacle, &world->obstacles) {
        bool permanent = obstacle_is_permanent(obstacle);
        within |= permanent && obstacle_within(obstacle, a, b, reach);
        if (permanent || (time >= obstacle->since && time <= obstacle->until))
            nearest = least(nearest, obstacle_distance(obstacle, a));
    }
    ck_assert((world_obstacle_within(world, a, b, reach) != NULL) == within);
    ck_assert_double_eq(world_nearest(world, a, time, INFINITY).distance, nearest);
    Nearest close = world_nearest(world, a, time, reach);
    ck_assert(close.distance == least(nearest, reach) && !close.obstacle == (nearest >= reach));
}

START_TEST(the_index_finds_what_brute_force_finds)
{
    Random *random = random_create(1, "index", 0);
    const int counts[] = {0, 1, 2, 30, 400};
    for (int trial = 0; trial < 20; trial++) {
        World world = world_empty();
        double size = pow(10, random_uniform(random, 2, 3.5));
        for (int i = 0; i < counts[trial % COUNT_OF(counts)]; i++) {
            ARRAY_PUSH(&world.obstacles, sketch_obstacle(random, size, 40));
            if (random_chance(random, 0.1))
                ARRAY_LAST(&world.obstacles).until = 50;
        }
        world_index(&world);
        for (int i = 0; i < 600; i++) {
            Vec3 a = sketch_point(random, 1.5 * size, 40), b = line_end(random, a, size);
            double reach = i % 4 == 0 ? 0 : random_uniform(random, 0, 60);
            assert_index_is_right(&world, a, b, i % 3 == 0 ? NAN : i % 100, reach);
        }
        world_free(&world);
    }
    random_destroy(random);
}
END_TEST

SUITE("world", distances_to_each_shape_are_exact, containment_agrees_with_the_winding_number,
      a_line_is_within_reach_as_sampling_finds, the_index_finds_what_brute_force_finds)
