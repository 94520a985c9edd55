// Convex polygons against plain polygons and brute force.
#include "core/base/angle.h"
#include "core/base/random.h"
#include "core/world/convex.h"
#include "core/world/polygon.h"
#include "tests/support/suite.h"

#define ROUNDING 1e-6 // m

static Vec2 random_point(Random *random, double size)
{
    double x = random_uniform(random, -size, size);
    return (Vec2){x, random_uniform(random, -size, size)};
}

static Convex random_convex(Random *random)
{
    Convex convex = {0};
    Vec2 middle = random_point(random, 60);
    for (int count = 1 + random_below(random, 12); count > 0; count--) {
        Vec2 point = vec2_add(middle, random_point(random, 40));
        convex_add(&convex, &point, 1);
    }
    return convex;
}

static double plain_distance(Convex convex, Vec2 point)
{
    return greatest(polygon_distance(&(Polygon){convex.vertices, convex.count, 0}, point), 0);
}

START_TEST(too_many_corners_are_held_by_a_slightly_larger_polygon)
{
    Vec2 rim[CONVEX_ADDED];
    for (int i = 0; i < CONVEX_ADDED; i++)
        rim[i] = vec2_scale(vec2_from_angle(TAU * i / CONVEX_ADDED), 100);
    Convex convex = {0};
    convex_add(&convex, rim, CONVEX_ADDED);
    ck_assert_int_eq(convex.count, CONVEX_VERTICES);
    ck_assert_double_le(convex_reach(&convex, (Vec2){0}), 105);
    convex_simplify(&convex, 15);
    ck_assert_int_le(convex.count, 10);
    for (int i = 0; i < CONVEX_ADDED; i++)
        ck_assert_double_le(plain_distance(convex, rim[i]), ROUNDING);
}
END_TEST

START_TEST(distances_growing_and_clipping_agree_with_plain_polygons)
{
    Random *random = random_create(1, "convex", 0);
    for (int i = 0; i < 5000; i++) {
        Convex convex = random_convex(random), grown = convex_grown(&convex, 20), clipped = convex;
        Vec2 point = random_point(random, 60), outward = random_point(random, 1);
        double distance = plain_distance(convex, point);
        ck_assert_double_eq_tol(convex_distance(&convex, point), distance, ROUNDING);
        ck_assert(distance > 20 || plain_distance(grown, point) <= ROUNDING);
        ck_assert_double_le(convex_overhang(&grown, &convex), 25);

        convex_clip(&clipped, (Vec2){0}, outward);
        bool kept = clipped.count > 0 && plain_distance(clipped, point) == 0;
        ck_assert(kept == (distance == 0 && vec2_dot(point, outward) < 0));
    }
    random_destroy(random);
}
END_TEST

START_TEST(a_gap_is_the_least_distance_between_outlines)
{
    Random *random = random_create(2, "convex", 0);
    for (int i = 0; i < 500; i++) {
        Convex a = random_convex(random), b = random_convex(random);
        double nearest = plain_distance(a, b.vertices[0]);
        for (int k = 0; k < a.count; k++)
            for (int step = 0; step < 200; step++)
                nearest = least(nearest, plain_distance(b, vec2_lerp(a.vertices[k],
                                                                     a.vertices[(k + 1) % a.count],
                                                                     step / 200.0)));
        ck_assert_double_eq_tol(convex_gap(&a, &b), nearest, 0.3);
    }
    random_destroy(random);
}
END_TEST

SUITE("convex", too_many_corners_are_held_by_a_slightly_larger_polygon,
      distances_growing_and_clipping_agree_with_plain_polygons,
      a_gap_is_the_least_distance_between_outlines)
