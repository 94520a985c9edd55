// Plain boxes, drawn round the points of known objects, against the angles that those subtend.
#include "core/base/angle.h"
#include "core/base/random.h"
#include "perception/detector/box.h"
#include "tests/support/suite.h"

#define DISTANCE 300.0 // m, from the eye at the origin to every object
#define STEPS 2000     // along a line of an object

static const Camera CAMERA = {.tilt = 0.1, .fov = 1.4, .width = 1280, .height = 720};
static const ImageBox NO_BOX = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static void enclose(ImageBox *box, const View *view, Vec3 point)
{
    if (!view_holds(view, point))
        return;
    Vec2 pixel = view_pixel(view, point);
    box->low = (Vec2){least(box->low.x, pixel.x), least(box->low.y, pixel.y)};
    box->high = (Vec2){greatest(box->high.x, pixel.x), greatest(box->high.y, pixel.y)};
}

/// The outline from the box round a mast, between two heights above the eye.
static Detection see_mast(const View *view, double azimuth, double half, double base, double top)
{
    ImageBox box = NO_BOX;
    for (int column = -4; column <= 4; column++) {
        Vec2 foot = vec2_scale(vec2_from_angle(azimuth + half * column / 4), DISTANCE);
        for (int i = 0; i <= STEPS; i++)
            enclose(&box, view, vec3_at(foot, top - i * (top - base) / STEPS));
    }
    return box_outline(box, &CAMERA, view);
}

static double azimuth_of(const View *view, const Detection *outline, Side side)
{
    return vec2_angle(vec3_xy(view_ray(view, outline->pixels[side])));
}

START_TEST(a_mast_across_the_image_keeps_its_sides_at_any_bank)
{
    const double banks[] = {0, 3, -15, 30, -35, 85, 180};
    for (int i = 0; i < COUNT_OF(banks); i++) {
        View view = camera_view(&CAMERA, (Attitude){.roll = radians(banks[i])});
        Detection outline = see_mast(&view, 0.05, 0.04, -DISTANCE, DISTANCE);
        ck_assert_double_eq_tol(azimuth_of(&view, &outline, SIDE_LEFT), 0.09, 0.002);
        ck_assert_double_eq_tol(azimuth_of(&view, &outline, SIDE_RIGHT), 0.01, 0.002);
        ck_assert(!outline.cut[SIDE_LEFT] && !outline.cut[SIDE_RIGHT]);
        ck_assert(outline.cut[SIDE_TOP] && outline.cut[SIDE_BOTTOM]);
    }
}

START_TEST(a_mast_with_its_top_in_sight_is_never_made_smaller)
{
    Random *random = random_create(1, "masts", 0);
    for (int i = 0; i < 40; i++) {
        View view = camera_view(&CAMERA, (Attitude){.roll = random_uniform(random, -0.6, 0.6)});
        double azimuth = random_uniform(random, -0.1, 0.1);
        double half = random_uniform(random, 0.01, 0.08), top = random_uniform(random, -20, 30);
        Detection outline = see_mast(&view, azimuth, half, -DISTANCE, top);
        double left = azimuth_of(&view, &outline, SIDE_LEFT) - azimuth;
        double right = azimuth - azimuth_of(&view, &outline, SIDE_RIGHT);
        ck_assert_double_gt(least(left, right), half - 0.002);
        ck_assert_double_lt(left + right, 2 * 1.1 * half);

        double height = DISTANCE * tan(vec3_pitch(view_ray(&view, outline.pixels[SIDE_TOP])));
        ck_assert(height > top - 1 && height < top + 1 + DISTANCE * half);
        ck_assert(!outline.cut[SIDE_TOP] && outline.cut[SIDE_BOTTOM]);
    }
    random_destroy(random);
}

START_TEST(a_whole_mast_keeps_its_width_as_the_aircraft_rolls)
{
    for (int bank = -30; bank <= 30; bank += 5) {
        View view = camera_view(&CAMERA, (Attitude){.roll = radians(bank)});
        Detection outline = see_mast(&view, 0.05, 0.04, -80, 60);
        double left = azimuth_of(&view, &outline, SIDE_LEFT);
        ck_assert_double_eq_tol(left - azimuth_of(&view, &outline, SIDE_RIGHT), 0.08, 0.004);
        ck_assert(!outline.cut[SIDE_TOP] && !outline.cut[SIDE_BOTTOM]);
    }
}

START_TEST(a_ball_keeps_its_middle_and_size_at_any_bank)
{
    for (int bank = -180; bank < 180; bank += 15) {
        View view = camera_view(&CAMERA, (Attitude){.roll = radians(bank)});
        ImageBox box = NO_BOX;
        for (int i = 0; i < 360; i++)
            enclose(&box, &view, (Vec3){DISTANCE, 6 * cos(radians(i)), 6 * sin(radians(i))});
        Detection outline = box_outline(box, &CAMERA, &view);
        const Vec3 truth[SIDE_COUNT] = {
            {DISTANCE, 6, 0}, {DISTANCE, -6, 0}, {DISTANCE, 0, 6}, {DISTANCE, 0, -6}};
        for (Side side = 0; side < SIDE_COUNT; side++) {
            assert_near(view_ray(&view, outline.pixels[side]), vec3_unit(truth[side]), 0.001);
            ck_assert(!outline.cut[side]);
        }
    }
}

START_TEST(a_mast_at_the_edge_is_cut_on_that_side_of_the_horizon)
{
    for (int inverted = 0; inverted < 2; inverted++) {
        View view = camera_view(&CAMERA, (Attitude){.roll = inverted * PI});
        Detection outline = see_mast(&view, 0.7, 0.15, -DISTANCE, DISTANCE);
        ck_assert(outline.cut[SIDE_LEFT] && !outline.cut[SIDE_RIGHT]);
        ck_assert_double_eq_tol(azimuth_of(&view, &outline, SIDE_RIGHT), 0.55, 0.002);
    }
}

START_TEST(any_box_in_any_view_gives_pixels_near_the_image)
{
    Random *random = random_create(2, "boxes", 0);
    for (int i = 0; i < 20000; i++) {
        Attitude attitude = {.roll = random_uniform(random, -PI, PI)};
        attitude.pitch = i % 2 ? CAMERA.tilt - PI / 2 : random_uniform(random, -PI / 2, PI / 2);
        View view = camera_view(&CAMERA, attitude);
        ImageBox box = {.low.x = random_uniform(random, -200, 1279)};
        box.low.y = random_uniform(random, -200, 719);
        box.high.x = greatest(box.low.x, 0) + exp(random_uniform(random, -3, 7));
        box.high.y = greatest(box.low.y, 0) + exp(random_uniform(random, -3, 7));
        Detection outline = box_outline(box, &CAMERA, &view);
        for (Side side = 0; side < SIDE_COUNT; side++)
            if (!(vec2_distance(outline.pixels[side], (Vec2){640, 360}) < 3 * CAMERA.width))
                ck_abort_msg("box %d, side %d", i, side);
    }
    random_destroy(random);
}

SUITE("detector boxes", a_mast_across_the_image_keeps_its_sides_at_any_bank,
      a_mast_with_its_top_in_sight_is_never_made_smaller,
      a_whole_mast_keeps_its_width_as_the_aircraft_rolls,
      a_ball_keeps_its_middle_and_size_at_any_bank,
      a_mast_at_the_edge_is_cut_on_that_side_of_the_horizon,
      any_box_in_any_view_gives_pixels_near_the_image)
