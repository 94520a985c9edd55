#include "core/base/angle.h"
#include "core/base/random.h"
#include "core/vision/camera.h"
#include "tests/support/suite.h"

#define WIDTH 1280
#define HEIGHT 720

static const Lens LENSES[] = {
    {.model = LENS_RATIONAL, .coefficients = {-0.31, 0.11, 0.0012, -0.0021, -0.015}},
    {.model = LENS_RATIONAL,
     .coefficients = {0.52, -0.9, 0.0004, -0.0009, 0.61, 0.81, -0.72, 0.55}},
    {.model = LENS_EQUIDISTANT, .coefficients = {-0.04, 0.012, -0.006, 0.0008}},
};

static Lens measured(Lens lens)
{
    lens.focal = (Vec2){610, 604};
    lens.center = (Vec2){652.5, 349.5};
    ck_assert(lens_measure(&lens, NULL));
    return lens;
}

START_TEST(directions_appear_where_opencv_puts_them)
{
    // From projectPoints and fisheye::projectPoints of OpenCV 4.6.
    const Vec3 directions[] = {{0.3, -0.2, 1}, {-0.9, 0.45, 1}, {1.1, 0.6, 1}};
    const Vec2 pixels[][3] = {
        {{827.974316, 233.652070}, {218.490725, 564.461898}, {1135.763146, 612.729459}},
        {{828.509532, 233.298769}, {239.987561, 553.696892}, {1151.214571, 619.695294}},
        {{827.323510, 234.097377}, {231.564290, 557.897680}, {1119.899911, 601.937746}}};
    for (int i = 0; i < COUNT_OF(LENSES); i++) {
        Lens lens = measured(LENSES[i]);
        for (int k = 0; k < COUNT_OF(directions); k++) {
            Vec3 ray;
            ck_assert_double_lt(vec2_distance(lens_pixel(&lens, directions[k]), pixels[i][k]),
                                1e-5);
            ck_assert(lens_ray(&lens, pixels[i][k], &ray));
            assert_near(ray, vec3_unit(directions[k]), 1e-7);
        }
    }
}
END_TEST

START_TEST(the_centre_and_the_corners_of_a_wide_lens_are_undistorted)
{
    const Vec2 pixels[] = {{652.5, 349.5}, {0, 0}, {WIDTH, 0}, {0, HEIGHT}, {WIDTH, HEIGHT}};
    for (int i = 1; i < COUNT_OF(LENSES); i++) {
        Lens lens = measured(LENSES[i]);
        lens.skew = 3;
        for (int k = 0; k < COUNT_OF(pixels); k++) {
            Vec3 ray;
            ck_assert(lens_ray(&lens, pixels[k], &ray));
            ck_assert_double_lt(vec2_distance(lens_pixel(&lens, ray), pixels[k]), 1e-6);
        }
    }
}
END_TEST

START_TEST(a_model_ends_before_it_folds)
{
    // r - 0.3 r^3 turns back at r^2 = 1 / 0.9, which is 429 pixels out.
    Lens lens = measured((Lens){.model = LENS_RATIONAL, .coefficients = {-0.3}});
    double fold = atan(sqrt(1 / 0.9));
    ck_assert(lens.limit < fold && lens.limit > fold - 0.02);
    Vec3 ray;
    ck_assert(lens_ray(&lens, (Vec2){652.5 + 420, 349.5}, &ray));
    ck_assert(!lens_ray(&lens, (Vec2){652.5 + 430, 349.5}, &ray));
    assert_near(ray, ((Vec3){sin(lens.limit), 0, cos(lens.limit)}), 1e-9);

    // One that folds near its centre is refused.
    double fov = 0;
    ck_assert(lens_field(&lens, WIDTH, HEIGHT, &fov, NULL));
    lens = measured((Lens){.model = LENS_RATIONAL, .coefficients = {-3}});
    ck_assert(!lens_field(&lens, WIDTH, HEIGHT, &fov, NULL));
}
END_TEST

START_TEST(without_distortion_the_field_ends_at_the_nearest_edge)
{
    Lens lens = measured((Lens){.model = LENS_RATIONAL});
    double fov = 0;
    ck_assert(lens_field(&lens, WIDTH, HEIGHT, &fov, NULL));
    ck_assert_double_eq_tol(fov, 2 * atan((WIDTH - 652.5) / 610), 1e-7);
}
END_TEST

// Whether a direction that is in the field is in the image, and comes back from its pixel, which
// spans no more than is claimed.
static bool is_truly_seen(const View *view, Vec3 direction)
{
    Vec2 pixel = view_pixel(view, direction);
    Vec3 ray, beside = view_ray(view, vec2_add(pixel, (Vec2){0.01, 0}));
    return pixel.x > -0.1 && pixel.x < WIDTH + 0.1 && pixel.y > -0.1 && pixel.y < HEIGHT + 0.1 &&
           view_cast(view, pixel, &ray) && vec3_distance(ray, direction) < 1e-8 &&
           vec3_distance(ray, beside) < 0.02 * view_pixel_angle(view, ray);
}

START_TEST(any_lens_sees_all_of_its_field)
{
    Random *random = random_create(1, "lenses", 0);
    int seen = 0;
    for (int i = 0; i < 150; i++) {
        Lens lens = LENSES[i % COUNT_OF(LENSES)];
        for (int k = 0; k < LENS_COEFFICIENTS; k++)
            lens.coefficients[k] *= random_uniform(random, -1, 3);
        Camera camera = {.width = WIDTH, .height = HEIGHT, .lens = measured(lens)};
        if (!lens_field(&camera.lens, WIDTH, HEIGHT, &camera.fov, NULL))
            continue;
        View view = camera_view(&camera, (Attitude){0});
        for (int k = 0; k < 300; k++) {
            double yaw = random_uniform(random, -1.4, 1.4);
            Vec3 direction = vec3_from_angles(yaw, random_uniform(random, -0.9, 0.9));
            if (!view_holds(&view, direction))
                continue;
            if (!is_truly_seen(&view, direction))
                ck_abort_msg("lens %d, direction %d", i, k);
            seen++;
        }
    }
    ck_assert_int_gt(seen, 10000);
    random_destroy(random);
}
END_TEST

SUITE("lens", directions_appear_where_opencv_puts_them,
      the_centre_and_the_corners_of_a_wide_lens_are_undistorted, a_model_ends_before_it_folds,
      without_distortion_the_field_ends_at_the_nearest_edge, any_lens_sees_all_of_its_field)
