// The conditions of a visit and its quality, against figures worked out by hand.
#include "core/base/angle.h"
#include "core/base/random.h"
#include "core/vision/sensing.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#define NADIR                                                                                      \
    {                                                                                              \
        .tilt = PI / 2, .fov = PI / 2, .width = 1000, .height = 500, .range = 300                  \
    }

static Target sensed_at(Vec3 position)
{
    return (Target){.position = position,
                    .sensing = {.present = true,
                                .range = {50, 200},
                                .normal = {0, 0, 1},
                                .incidence = radians(60),
                                .image_speed = 0.5}};
}

static Glimpse glimpse_of(Target target, Camera camera, Vantage vantage, Room room)
{
    Watch watch = {.target = &target, .cameras = &(CameraArray){&camera, 1, 1}, .room = room};
    return sensing_glimpse(&watch, ANY_CAMERA, vantage);
}

/// A camera looks straight down at the origin from a vehicle that faces east.
typedef struct Moment {
    Vantage vantage;
    Flaw flaw;
    const char *says;
    Room room;
} Moment;

static const Moment moments[] = {
    {{.position = {0, 0, 50.1}}, FLAW_NONE, "in view", {0, 0, 0}},
    {{.position = {0, 0, 49.9}}, FLAW_TOO_NEAR, "49.9 m; the least is 50 m", {0, 0, 0}},
    {{.position = {0, 0, 49.9}}, FLAW_NONE, "in view", {-0.2, 0, 0}},
    {{.position = {0, 0, 200.1}}, FLAW_TOO_FAR, "200.1 m; the most is 200 m", {0, 0, 0}},
    {{.position = {0, 0, 195}}, FLAW_TOO_FAR, "195.0 m", {6, 0, 0}},
    {{.position = {0, 100, 57}}, FLAW_INCIDENCE, "60.3 degrees", {0, 0, 0}},
    {{.position = {0, 99, 100}}, FLAW_NONE, "in view", {0, 0, 0}},
    {{.position = {0, 99, 100}}, FLAW_OFF_AXIS, "44.7 degrees", {0, 0.01, 0}},
    {{.position = {0, 101, 100}}, FLAW_OFF_AXIS, "45.3 degrees", {0, 0, 0}},
    {{.position = {49, 0, 100}}, FLAW_NONE, "in view", {0, 0, 0}},
    {{.position = {51, 0, 100}}, FLAW_OUT_OF_FRAME, "ends at 26.6", {0, 0, 0}},
    // With its right wing down, the belly faces left.
    {{.position = {0, -101, 100}, .attitude.roll = 0.1}, FLAW_NONE, "in view", {0, 0, 0}},
    {{.position = {0, 99, 100}, .attitude.roll = 0.1}, FLAW_OFF_AXIS, "50.4 degrees", {0, 0, 0}},
    {{.position = {0, 0, 100}, .velocity = {49, 0, 0}}, FLAW_NONE, "in view", {0, 0, 0}},
    {{.position = {0, 0, 100}, .velocity = {51, 0, 0}}, FLAW_IMAGE_SPEED, "0.51 rad/s", {0, 0, 0}},
    {{.position = {0, 0, 100}, .spin = {0.6, 0, 9}}, FLAW_IMAGE_SPEED, "0.60 rad/s", {0, 0, 0}},
};

START_TEST(each_condition_fails_at_its_limit)
{
    for (const Moment *moment = moments; moment < moments + COUNT_OF(moments); moment++) {
        Glimpse glimpse =
            glimpse_of(sensed_at((Vec3){0}), (Camera)NADIR, moment->vantage, moment->room);
        char *text = sensing_describe(glimpse);
        assert_says(text, moment->says);
        ck_assert_int_eq(glimpse.flaw, moment->flaw);
        free(text);
    }
}
END_TEST

START_TEST(quality_is_the_product_of_the_efficiencies)
{
    Target target = sensed_at((Vec3){0});
    Vantage best = {.position = {0, 0, 100}};
    ck_assert_double_eq_tol(glimpse_of(target, (Camera)NADIR, best, (Room){0}).quality, 1, 1e-9);

    // Each quantity is half-way from its best to its limit.
    Vantage half = {.position = vec3_scale(vec3_from_angles(PI / 2, radians(60)), 150),
                    .velocity = {0.25 * 150, 0, 0},
                    .attitude.roll = radians(22.5 - 30)};
    ck_assert_double_eq_tol(glimpse_of(target, (Camera)NADIR, half, (Room){0}).quality,
                            pow(0.75, 4), 1e-9);

    // A gimbal leaves only the range and the incidence.
    Camera gimbal = {.gimbal = true, .range = 300};
    ck_assert_double_eq_tol(glimpse_of(target, gimbal, half, (Room){0}).quality, 0.75 * 0.75, 1e-9);
    ck_assert_double_lt(
        glimpse_of(target, gimbal, (Vantage){.position = {0, 0, 199.9}}, (Room){0}).quality, 0.01);
    gimbal.range = 149;
    ck_assert_int_eq(glimpse_of(target, gimbal, half, (Room){0}).flaw, FLAW_TOO_FAR);
}
END_TEST

START_TEST(the_best_camera_is_taken)
{
    Target target = sensed_at((Vec3){0});
    Camera cameras[] = {NADIR, NADIR, NADIR};
    cameras[0].range = 60;
    cameras[2].tilt = radians(80);
    Watch watch = {.target = &target, .cameras = &(CameraArray){cameras, 3, 3}};
    Vantage above = {.position = {0, 0, 100}};
    ck_assert_double_eq_tol(sensing_glimpse(&watch, ANY_CAMERA, above).quality, 1, 1e-9);
    ck_assert_int_eq(sensing_glimpse(&watch, 0, above).flaw, FLAW_TOO_FAR);

    watch.cameras = &(CameraArray){0};
    ck_assert_int_eq(sensing_glimpse(&watch, ANY_CAMERA, above).flaw, FLAW_NO_CAMERA);
    target = (Target){.position = {3, 4, 0}, .radius = 5.01};
    ck_assert_double_eq(sensing_glimpse(&watch, ANY_CAMERA, above).quality, 1);
    target.radius = 4.99;
    ck_assert_int_eq(sensing_glimpse(&watch, ANY_CAMERA, above).flaw, FLAW_RADIUS);
}
END_TEST

// The direction to the origin along a camera's own axes.
static Vec3 seen_from(const Camera *camera, Vec3 position, Attitude attitude)
{
    View view = camera_view(camera, attitude);
    Vec3 sight = vec3_scale(position, -1);
    return (Vec3){vec3_dot(sight, view.ahead), vec3_dot(sight, view.right),
                  vec3_dot(sight, view.down)};
}

START_TEST(image_speed_is_that_between_two_frames)
{
    Random *random = random_create(1, "sensing", 0);
    Camera camera = NADIR;
    Target target = sensed_at((Vec3){0});
    target.sensing.image_speed = 0;
    double interval = 1e-5;
    for (int i = 0; i < 200; i++) {
        double u[9];
        for (int j = 0; j < COUNT_OF(u); j++)
            u[j] = random_uniform(random, -1, 1);
        Vantage now = {.position = {10 * u[0], 10 * u[1], 100},
                       .velocity = {20 * u[2], 20 * u[3], 5 * u[4]},
                       .attitude = {3 * u[5], 0.1 * u[0], 0.1 * u[1]}};
        Attitude next = {now.attitude.yaw + interval * u[6], now.attitude.pitch + interval * u[7],
                         now.attitude.roll + interval * u[8]};
        now.spin = sensing_spin(now.attitude, next, interval);

        Vec3 moved = vec3_add_scaled(now.position, interval, now.velocity);
        double angle = vec3_angle_between(seen_from(&camera, now.position, now.attitude),
                                          seen_from(&camera, moved, next));
        ck_assert_double_eq_tol(glimpse_of(target, camera, now, (Room){0}).measured,
                                angle / interval, 1e-4);
    }
    random_destroy(random);
}
END_TEST

static bool is_hidden(const World *world, Vec3 point, Vec3 eye, double room)
{
    Target target = sensed_at(point);
    return sensing_blocker(&(Watch){.target = &target, .world = world, .room.position = room}, eye);
}

START_TEST(obstacles_hide_all_but_their_own_surfaces)
{
    World world = world_empty();
    Vec2 square[] = {{0, 0}, {40, 0}, {40, 40}, {0, 40}};
    ARRAY_PUSH(&world.obstacles, obstacle_prism("hall", square, 4, -INFINITY, 30));
    ARRAY_PUSH(&world.obstacles, obstacle_cylinder("zone", (Vec2){20, -50}, 9, 0, 500));
    ARRAY_LAST(&world.obstacles).until = 60;
    world_index(&world);

    for (int room = 0; room <= 10; room += 10) {
        ck_assert(!is_hidden(&world, (Vec3){20, 20, 30}, (Vec3){100, 20, 60}, room));
        ck_assert(!is_hidden(&world, (Vec3){20, 0, 10}, (Vec3){20, -100, 40}, room));
        ck_assert(is_hidden(&world, (Vec3){20, 0, 10}, (Vec3){20, 100, 90}, room));
        ck_assert(is_hidden(&world, (Vec3){20, 20, 0}, (Vec3){20, 20, 100}, room));
        ck_assert(is_hidden(&world, (Vec3){39, -0.3, 10}, (Vec3){100, 80, 10}, room));
    }

    // Half-way to the eye, this line passes 2 m from the wall.
    ck_assert(!is_hidden(&world, (Vec3){-2, -20, 10}, (Vec3){-2, 100, 10}, 3.5));
    ck_assert(is_hidden(&world, (Vec3){-2, -20, 10}, (Vec3){-2, 100, 10}, 4.1));
    world_free(&world);
}
END_TEST

SUITE("sensing", each_condition_fails_at_its_limit, quality_is_the_product_of_the_efficiencies,
      the_best_camera_is_taken, image_speed_is_that_between_two_frames,
      obstacles_hide_all_but_their_own_surfaces)
