#include "core/base/angle.h"
#include "core/base/random.h"
#include "core/vision/camera.h"
#include "tests/support/suite.h"

static const Camera square_on = {.fov = PI / 2, .width = 1000, .height = 500};

START_TEST(the_field_of_view_spans_the_image)
{
    // Facing north, the north-east is at the right edge and the sky is up.
    View view = camera_view(&square_on, (Attitude){.yaw = PI / 2});
    Vec2 pixel = view_pixel(&view, (Vec3){10, 10, 5});
    ck_assert_double_le(vec2_distance(pixel, (Vec2){1000, 0}), 1e-9);
}
END_TEST

START_TEST(the_camera_turns_with_the_airframe)
{
    // Facing east, a camera panned to the right looks south, and down once that wing drops.
    Camera camera = square_on;
    camera.pan = PI / 2;
    assert_near(camera_view(&camera, (Attitude){0}).ahead, ((Vec3){0, -1, 0}), 1e-12);
    assert_near(camera_view(&camera, (Attitude){.roll = PI / 2}).ahead, ((Vec3){0, 0, -1}), 1e-12);

    // Tilt comes after pan, and takes away from pitch.
    camera.tilt = 0.5;
    assert_near(camera_view(&camera, (Attitude){0}).ahead, vec3_from_angles(-PI / 2, -0.5), 1e-12);
    camera.pan = 0;
    assert_near(camera_view(&camera, (Attitude){1, 0.2, 0}).ahead, vec3_from_angles(1, -0.3),
                1e-12);
}
END_TEST

START_TEST(a_pixel_and_its_ray_are_inverses)
{
    Random *random = random_create(1, "views", 0);
    for (int i = 0; i < 1000; i++) {
        double values[7];
        for (int k = 0; k < COUNT_OF(values); k++)
            values[k] = random_uniform(random, -PI, PI);
        Camera camera = {
            .tilt = values[0], .pan = values[1], .fov = 1.2, .width = 1280, .height = 720};
        View view = camera_view(&camera, (Attitude){values[2], values[3], values[4]});
        Vec2 pixel = {640 + 200 * values[5], 360 + 100 * values[6]};
        ck_assert_double_le(vec2_distance(view_pixel(&view, view_ray(&view, pixel)), pixel), 1e-9);
    }
    random_destroy(random);
}
END_TEST

SUITE("camera", the_field_of_view_spans_the_image, the_camera_turns_with_the_airframe,
      a_pixel_and_its_ray_are_inverses)
