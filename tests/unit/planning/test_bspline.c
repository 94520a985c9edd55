// The B-spline and its ladder of repairs.
#include "agent/planning/two_step/ladder.h"
#include "agent/planning/two_step/spline.h"
#include "outing.h"

// The basis function of Cox and de Boor, on the open uniform knots of `spans` spans.
static double basis(int index, int degree, int spans, double parameter)
{
    double knots[SPLINE_DEGREE + 2];
    for (int i = 0; i < COUNT_OF(knots); i++)
        knots[i] = clamp(index + i - SPLINE_DEGREE, 0, spans);
    if (degree == 0)
        return knots[0] <= parameter && parameter < knots[1];

    double value = 0;
    if (knots[degree] > knots[0])
        value += (parameter - knots[0]) / (knots[degree] - knots[0]) *
                 basis(index, degree - 1, spans, parameter);
    if (knots[degree + 1] > knots[1])
        value += (knots[degree + 1] - parameter) / (knots[degree + 1] - knots[1]) *
                 basis(index + 1, degree - 1, spans, parameter);
    return value;
}

START_TEST(spans_are_the_sum_over_the_basis_functions)
{
    Random *random = random_create(1, "spline", 0);
    Spline spline = {0};
    while (spline.count < 12) {
        Vec3 point = {random_normal(random, 100), random_normal(random, 100), spline.count};
        ARRAY_PUSH(&spline, (Control){.point = point});
        int spans = spline_span_count(&spline);
        for (int step = 0; step < 5 * spans; step++) {
            Vec3 sum = {0};
            for (int i = 0; i < spline.count; i++)
                sum = vec3_add_scaled(sum, basis(i, SPLINE_DEGREE, spans, step / 5.0),
                                      spline.items[i].point);
            Bezier span = spline_span(&spline, step / 5);
            assert_near(bezier_at(&span, step % 5 / 5.0), sum, 1e-9);
        }
    }
    ARRAY_FREE(&spline);
    random_destroy(random);
}
END_TEST

// Runs the ladder alone on way points that pass through the edge of a tower and turn too sharply.
static bool repair_corner(Outing *outing, double tower, Path *path)
{
    Pose poses[] = {{{-300, 0, 80}, 0, 0},
                    {{-30, 0, 80}, 0, 0},
                    {{0, 30, 80}, PI / 2, 0},
                    {{0, 300, 80}, PI / 2, 0}};
    ARRAY_PUSH(&outing->world.obstacles,
               obstacle_cylinder("tower", (Vec2){-150, 25}, tower, -INFINITY, INFINITY));
    RouteRequest request = outing_request(outing);
    Leg leg = {.surroundings = request.surroundings,
               .envelope = request.envelope,
               .random = outing->random};
    return ladder_path(&leg, &(PoseArray){poses, COUNT_OF(poses), COUNT_OF(poses)}, path);
}

START_TEST(repairs_clear_a_tower_and_ease_a_corner_with_no_jump_in_curvature)
{
    for (int seed = 0; seed < 10; seed++) {
        Outing outing = outing_make(field_aeroplane((Pose){0}, (Pose){0}), 80, 80, seed);
        Path path = {0};
        ck_assert(repair_corner(&outing, 25, &path));
        assert_near(path_end(&path).position, ((Vec3){0, 300, 80}), 1e-6);
        for (int metres = 0; metres < path_length(&path); metres++) {
            CurvePoint point = path_point(&path, metres);
            ck_assert_double_le(vec3_length(point.bend), 1.000001 / 40);
            ck_assert_double_ge(vec3_distance(point.pose.position, (Vec3){-150, 25, 80}), 34.999);
        }
        for (const Segment *after = path.items + 1; after <= &ARRAY_LAST(&path); after++)
            assert_near(segment_point(after - 1, after[-1].length).bend,
                        segment_point(after, 0).bend, 1e-7);
        ARRAY_FREE(&path);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_spline_beyond_repair_is_given_up)
{
    // The tower's clearance ends a metre ahead of the start.
    Outing outing = outing_make(field_aeroplane((Pose){0}, (Pose){0}), 80, 80, 1);
    Path path = {0};
    ck_assert(!repair_corner(&outing, 141, &path));
    ARRAY_FREE(&path);
    outing_free(&outing);
}
END_TEST

SUITE("bspline", spans_are_the_sum_over_the_basis_functions,
      repairs_clear_a_tower_and_ease_a_corner_with_no_jump_in_curvature,
      a_spline_beyond_repair_is_given_up)
