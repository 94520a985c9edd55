// Swaths against trigonometry, and the passes along a strip against the camera's own pixels.
#include "agent/planning/leg.h"
#include "agent/planning/sensing/sightline.h"
#include "agent/planning/sensing/strips.h"
#include "core/base/angle.h"
#include "tests/support/draft.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define ALTITUDE 100.0 // m

/// One aeroplane with one camera. It points into itself, so it is filled in place.
typedef struct Rig {
    Camera camera;
    Vehicle vehicle;
    Envelope envelope;
    World world;
    Space space;
    Viewer viewer;
} Rig;

static void rig_up(Rig *rig, double tilt, double pan, Vec3 wind)
{
    *rig = (Rig){.camera = {.tilt = radians(tilt),
                            .pan = radians(pan),
                            .fov = radians(60),
                            .width = 1280,
                            .height = 720,
                            .rate = 10,
                            .range = 400},
                 .vehicle = {.performance = {15, 20, 25, 40, radians(15), 2, 0}},
                 .world = world_empty()};
    rig->vehicle.cameras = (CameraArray){&rig->camera, 1, 0};
    Conditions conditions = {.forecast = wind, .exact = true};
    ck_assert(envelope_derive(&rig->vehicle.performance, &conditions, &rig->envelope, NULL));
    world_index(&rig->world);
    rig->space = leg_space(&rig->world, &rig->envelope);
    rig->viewer =
        (Viewer){.vehicle = &rig->vehicle, .envelope = &rig->envelope, .space = &rig->space};
}

static void add_wall(Rig *rig, Vec2 low, Vec2 high, double top)
{
    Vec2 corners[] = {low, {high.x, low.y}, high, {low.x, high.y}};
    ARRAY_PUSH(&rig->world.obstacles, obstacle_prism("wall", corners, 4, 0, top));
    world_index(&rig->world);
}

static Target strip_to(Vec2 far_end, double width)
{
    return (Target){
        .strip = {
            .present = true, .far_end = vec3_at(far_end, 0), .width = width, .altitude = ALTITUDE}};
}

static double width_of(const Rig *rig)
{
    Swath swath = swath_of(&rig->vehicle, &rig->envelope, 0, ALTITUDE);
    return swath_width(&swath);
}

// Whether some frame of a pass has a point among its pixels and in range.
static bool is_pictured(const Rig *rig, const Pass *pass, Vec3 point)
{
    Trajectory flight =
        sketch_line(pass->entry.position, pass_exit(pass).position, pass->length / pass->duration);
    bool pictured = false;
    for (int frame = 0; !pictured && frame < pass->duration * rig->camera.rate; frame++) {
        Sample sample =
            sample_of_trajectory(&flight, frame / rig->camera.rate, rig->envelope.wind, false);
        View view = camera_view(&rig->camera, sample.attitude);
        Vec3 sight = vec3_sub(point, sample.position);
        if (vec3_dot(sight, view.ahead) <= 0 || vec3_length(sight) > rig->camera.range)
            continue;
        Vec2 pixel = view_pixel(&view, sight);
        pictured = pixel.x >= 0 && pixel.x <= 1280 && pixel.y >= 0 && pixel.y <= 720;
    }
    trajectory_free(&flight);
    return pictured;
}

START_TEST(a_swath_is_as_wide_as_the_lens_and_the_range_allow)
{
    Rig rig;
    rig_up(&rig, 90, 0, (Vec3){0});
    ck_assert_double_eq_tol(width_of(&rig), 2 * ALTITUDE * tan(radians(30)), 0.05);
    rig.camera.range = 110;
    ck_assert_double_eq_tol(width_of(&rig), 2 * sqrt(square(110) - square(ALTITUDE)), 0.1);

    // Frames that are further apart than they are long leave gaps.
    rig.camera.range = 400;
    rig.camera.rate = 0.25;
    ck_assert_double_eq(width_of(&rig), 0);

    // A camera that looks at the sky sees no ground, unless a gimbal turns it.
    rig.camera.rate = 10;
    rig.camera.tilt = radians(-30);
    ck_assert_double_eq(width_of(&rig), 0);
    rig.camera.gimbal = true;
    ck_assert_double_eq_tol(width_of(&rig), 2 * ALTITUDE * tan(radians(30)), 0.05);
    world_free(&rig.world);
}

START_TEST(both_passes_picture_the_whole_strip)
{
    Random *random = random_create(1, "strips", 0);
    for (int trial = 0; trial < 100; trial++) {
        Rig rig;
        Vec3 wind = sketch_point(random, 5, 0);
        double tilt = random_uniform(random, 25, 90);
        rig_up(&rig, tilt, random_uniform(random, -180, 180), wind);
        rig.camera.rate = random_uniform(random, 1, 5);
        Vec2 end = vec3_xy(sketch_point(random, 400, 0));
        Swath there = swath_of(&rig.vehicle, &rig.envelope, vec2_angle(end), ALTITUDE);
        Swath back = swath_of(&rig.vehicle, &rig.envelope, vec2_angle(end) + PI, ALTITUDE);
        Target strip = strip_to(end, 0.999 * least(swath_width(&there), swath_width(&back)));
        ck_assert_double_gt(strip.strip.width, 50);

        PassArray passes = {0};
        ck_assert(strips_passes(rig.viewer, &strip, &passes, NULL));
        ck_assert_int_eq(passes.count, 2);
        Vec2 side = vec2_scale(vec2_left(vec2_unit(end)), strip.strip.width / 2);
        for (int along = 0; along <= 2; along++) {
            for (int across = -1; across <= 1; across++) {
                Vec2 place = vec2_add_scaled(vec2_scale(end, along / 2.0), across, side);
                ARRAY_EACH (const Pass, pass, &passes)
                    ck_assert(is_pictured(&rig, pass, vec3_at(place, 0)));
            }
        }
        ARRAY_FREE(&passes);
        world_free(&rig.world);
    }
    random_destroy(random);
}

static void assert_refused(const Rig *rig, Target strip, const char *reason)
{
    PassArray passes = {0};
    Error error;
    ck_assert(!strips_passes(rig->viewer, &strip, &passes, &error));
    assert_says(error.message, reason);
}

START_TEST(a_strip_that_cannot_be_swept_has_a_reason)
{
    Rig rig;
    rig_up(&rig, 90, 0, (Vec3){0});
    add_wall(&rig, (Vec2){500, -900}, (Vec2){520, 900}, 200);
    assert_refused(&rig, strip_to((Vec2){300, 0}, 120), "sweep 115.5 m");
    assert_refused(&rig, strip_to((Vec2){600, 0}, 100), "too close to wall");
    assert_refused(&rig, strip_to((Vec2){470, 0}, 100), "no room to turn");
    rig.vehicle.cameras.count = 0;
    assert_refused(&rig, strip_to((Vec2){300, 0}, 100), "no camera");
    world_free(&rig.world);
}

START_TEST(a_side_camera_does_not_look_through_a_wall)
{
    // It looks to the right, so from the south it flies west.
    Rig rig;
    rig_up(&rig, 45, 90, (Vec3){0});
    add_wall(&rig, (Vec2){-100, 40}, (Vec2){600, 45}, 80);
    Target strip = strip_to((Vec2){500, 0}, 70);
    PassArray passes = {0};
    ck_assert(strips_passes(rig.viewer, &strip, &passes, NULL));
    ck_assert_int_eq(passes.count, 1);
    ck_assert_double_lt(passes.items[0].entry.position.y, -50);
    ck_assert_double_eq_tol(cos(passes.items[0].entry.yaw), -1, 1e-9);
    ARRAY_FREE(&passes);
    world_free(&rig.world);
}

START_TEST(a_sightline_is_blocked_as_any_line_is)
{
    Random *random = random_create(2, "strips", 0);
    int blocked = 0;
    for (int trial = 0; trial < 5000; trial++) {
        Obstacle obstacle = sketch_obstacle(random, 30, 30);
        Vec3 point = vec3_at(vec3_xy(sketch_point(random, 60, 0)), -40);
        Vec3 eye = sketch_point(random, 60, 40);
        bool crosses = sightline_crosses(&obstacle, point, eye);
        ck_assert(crosses == obstacle_within(&obstacle, point, eye, 0));
        blocked += crosses;
        obstacle_free(&obstacle);
    }
    ck_assert_int_gt(blocked, 200);
    random_destroy(random);
}

SUITE("strips", a_swath_is_as_wide_as_the_lens_and_the_range_allow,
      both_passes_picture_the_whole_strip, a_strip_that_cannot_be_swept_has_a_reason,
      a_side_camera_does_not_look_through_a_wall, a_sightline_is_blocked_as_any_line_is)
