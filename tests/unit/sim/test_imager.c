#include "core/base/angle.h"
#include "core/base/random.h"
#include "sim/camera/imager.h"
#include "tests/support/suite.h"

static const Vec3 eye = {0, 0, 80};

/// A noiseless camera with a focal length of 500 pixels, before an empty world.
typedef struct Studio {
    Camera camera;
    World world;
    Truth truth;
} Studio;

static Studio studio_make(void)
{
    return (Studio){
        .camera = {.fov = PI / 2, .width = 1000, .height = 600, .rate = 10, .range = 500},
        .world = world_empty(),
        .truth = {.detection_probability = 1}};
}

static Obstacle mast(double x, double y, double radius, double top)
{
    return obstacle_cylinder(NULL, (Vec2){x, y}, radius, -INFINITY, top);
}

// Takes the frames of so many ticks from time 0, and releases the studio. The vehicle stands still,
// but believes that it moves east at 1 m/s.
static FrameArray studio_film(Studio *studio, Attitude attitude, int ticks)
{
    world_index(&studio->world);
    Imager *imager = imager_create(&studio->camera, 0, 0, &studio->world, &studio->truth, 1);
    FrameArray frames = {0};
    for (int tick = 0; tick < ticks; tick++) {
        Sample actual = {.time = tick * TICK, .position = eye, .attitude = attitude};
        imager_advance(imager, &actual, &(Telemetry){.position = {actual.time, 0, 0}}, &frames);
    }
    imager_destroy(imager);
    world_free(&studio->world);
    truth_free(&studio->truth);
    return frames;
}

static Frame studio_shoot(Studio *studio, Attitude attitude)
{
    FrameArray frames = studio_film(studio, attitude, 1);
    Frame frame = frames.items[0];
    ARRAY_FREE(&frames);
    return frame;
}

// The sides that are cut, as the digits of a number: left, right, top and bottom.
static int cuts(const Detection *detection)
{
    int digits = 0;
    for (int side = 0; side < SIDE_COUNT; side++)
        digits = 10 * digits + detection->cut[side];
    return digits;
}

START_TEST(a_mast_has_its_tangents_and_runs_off_the_bottom)
{
    Studio studio = studio_make();
    ARRAY_PUSH(&studio.truth.hidden, mast(130, 0, 50, 100));
    Frame frame = studio_shoot(&studio, (Attitude){0});
    ck_assert_int_eq(frame.count, 1);
    const Vec2 *pixels = frame.detections[0].pixels;
    ck_assert_double_eq_tol(pixels[SIDE_LEFT].x, 500 - 500 * 50 / 120.0, 1e-3);
    ck_assert_double_eq_tol(pixels[SIDE_RIGHT].x, 500 + 500 * 50 / 120.0, 1e-3);
    ck_assert_double_eq_tol(pixels[SIDE_TOP].y, 300 - 500 * 20 / 80.0, 1e-3);
    ck_assert_double_eq_tol(pixels[SIDE_BOTTOM].y, 600, 1e-3);
    ck_assert_int_eq(cuts(&frame.detections[0]), 1);
}
END_TEST

// A sphere, a cylinder or an L-shaped prism, 300 m to the east.
static Obstacle any_obstacle(int kind, Vec3 center)
{
    if (kind == 0)
        return obstacle_sphere(NULL, center, 25);
    if (kind == 1)
        return obstacle_cylinder(NULL, vec3_xy(center), 20, center.z - 15, center.z + 15);
    Vec2 corners[] = {{-20, -20}, {25, -20}, {25, 0}, {0, 0}, {0, 25}, {-20, 25}};
    for (int i = 0; i < COUNT_OF(corners); i++)
        corners[i] = vec2_add(corners[i], vec3_xy(center));
    return obstacle_prism(NULL, corners, COUNT_OF(corners), center.z - 15, center.z + 15);
}

// Whether any of a fan of rays meets the obstacle. The fan lies `beyond` radians outside a side.
static bool fan_hits(const Obstacle *obstacle, Vec3 ray, Side side, double beyond)
{
    double turn = side == SIDE_LEFT || side == SIDE_TOP ? beyond : -beyond;
    for (int i = -100; i <= 100; i++) {
        double yaw = vec2_angle(vec3_xy(ray)) + (side <= SIDE_RIGHT ? turn : 0.002 * i);
        double pitch = vec3_pitch(ray) + (side <= SIDE_RIGHT ? 0.002 * i : turn);
        Vec3 end = vec3_add_scaled(eye, 600, vec3_from_angles(yaw, pitch));
        if (obstacle_within(obstacle, eye, end, 0))
            return true;
    }
    return false;
}

START_TEST(every_side_grazes_its_obstacle_at_any_bank)
{
    Random *random = random_create(1, "poses", 0);
    for (int i = 0; i < 90; i++) {
        Studio studio = studio_make();
        Vec3 center = {300, random_uniform(random, -50, 50), 35 + i};
        Attitude attitude = {0.05, 0.05, random_uniform(random, -1, 1)};
        Obstacle obstacle = any_obstacle(i % 3, center);
        ARRAY_PUSH(&studio.truth.hidden, obstacle_copy(&obstacle));
        Frame frame = studio_shoot(&studio, attitude);
        ck_assert_int_eq(frame.count, 1);
        ck_assert_int_eq(cuts(&frame.detections[0]), 0);

        View view = camera_view(&studio.camera, attitude);
        for (Side side = 0; side < SIDE_COUNT; side++) {
            Vec3 ray = view_ray(&view, frame.detections[0].pixels[side]);
            ck_assert(fan_hits(&obstacle, ray, side, -5e-4));
            ck_assert(!fan_hits(&obstacle, ray, side, 5e-4));
        }
        obstacle_free(&obstacle);
    }
    random_destroy(random);
}
END_TEST

START_TEST(what_is_far_behind_absent_or_hidden_is_not_seen)
{
    Studio studio = studio_make();
    ARRAY_PUSH(&studio.truth.hidden, mast(521, 0, 20, 200));
    ARRAY_PUSH(&studio.truth.hidden, mast(-100, 0, 20, 200));
    ARRAY_PUSH(&studio.truth.hidden, mast(200, -100, 20, 200));
    ARRAY_LAST(&studio.truth.hidden).since = 5;
    ARRAY_PUSH(&studio.truth.hidden, mast(300, 150, 20, 200));
    ARRAY_PUSH(&studio.world.obstacles, mast(100, 50, 20, 200));
    ck_assert_int_eq(studio_shoot(&studio, (Attitude){0}).count, 0);
}
END_TEST

START_TEST(the_edge_of_the_image_cuts_a_side)
{
    Studio studio = studio_make();
    ARRAY_PUSH(&studio.truth.hidden, mast(200, 200, 20, INFINITY));
    Frame frame = studio_shoot(&studio, (Attitude){0});
    ck_assert_int_eq(frame.count, 1);
    ck_assert_int_eq(cuts(&frame.detections[0]), 1011);
    ck_assert_double_le(frame.detections[0].pixels[SIDE_LEFT].x, 1);
}
END_TEST

START_TEST(an_occluder_cuts_a_side_and_a_low_one_only_the_bottom)
{
    // The first stands just left of the line of sight, and the second lower than the eye.
    const Obstacle occluders[] = {mast(100, 20, 20, INFINITY), mast(150, 0, 50, 60)};
    const Side cut[] = {SIDE_LEFT, SIDE_BOTTOM};
    const double left[] = {500, 500 - 500 * tan(asin(20 / 300.0))};
    for (int i = 0; i < COUNT_OF(occluders); i++) {
        Studio studio = studio_make();
        ARRAY_PUSH(&studio.truth.hidden, obstacle_cylinder(NULL, (Vec2){300, 0}, 20, 20, 120));
        ARRAY_PUSH(&studio.world.obstacles, occluders[i]);
        Frame frame = studio_shoot(&studio, (Attitude){0});
        ck_assert_int_eq(frame.count, 1);
        ck_assert(frame.detections[0].cut[cut[i]]);
        ck_assert(!frame.detections[0].cut[SIDE_RIGHT]);
        ck_assert_double_eq_tol(frame.detections[0].pixels[SIDE_LEFT].x, left[i], 1);
    }
}
END_TEST

START_TEST(misses_clutter_noise_and_order_are_as_asked)
{
    Studio studio = studio_make();
    studio.camera.pixel_noise = 2;
    studio.truth = (Truth){.detection_probability = 0.8, .clutter = 1};
    ARRAY_PUSH(&studio.truth.hidden, mast(130, 0, 50, 100));
    FrameArray frames = studio_film(&studio, (Attitude){0}, 5000);

    double total = 0, real = 0, squares = 0, in_pairs = 0, first_in_pairs = 0;
    ARRAY_EACH (const Frame, frame, &frames)
        for (int i = 0; i < frame->count; i++) {
            const Vec2 *pixels = frame->detections[i].pixels;
            total++;
            if (pixels[SIDE_RIGHT].x - pixels[SIDE_LEFT].x < 400)
                continue;
            real++;
            squares += square(pixels[SIDE_TOP].y - 175);
            in_pairs += frame->count == 2;
            first_in_pairs += frame->count == 2 && i == 0;
        }
    ck_assert_double_eq_tol(real / frames.count, 0.8, 0.025);
    ck_assert_double_eq_tol((total - real) / frames.count, 1, 0.06);
    ck_assert_double_eq_tol(sqrt(squares / real), 2, 0.1);
    ck_assert_double_eq_tol(first_in_pairs / in_pairs, 0.5, 0.05);
    ARRAY_FREE(&frames);
}
END_TEST

START_TEST(frames_keep_the_cameras_rate_and_carry_the_navigated_pose)
{
    const double rates[] = {0.5, 3, 10, 25};
    for (int i = 0; i < COUNT_OF(rates); i++) {
        Studio studio = studio_make();
        studio.camera.rate = rates[i];
        FrameArray frames = studio_film(&studio, (Attitude){0}, 101);
        ck_assert_int_eq(frames.count, (int)(10 * rates[i]) + 1);
        for (int k = 0; k < frames.count; k++) {
            ck_assert_double_eq_tol(frames.items[k].time, k / rates[i], 1e-9);
            assert_near(frames.items[k].position, ((Vec3){k / rates[i], 0, 0}), 1e-9);
        }
        ARRAY_FREE(&frames);
    }
}
END_TEST

START_TEST(a_crowded_frame_is_filled_and_no_more)
{
    Studio studio = studio_make();
    studio.truth.clutter = 200;
    ck_assert_int_eq(studio_shoot(&studio, (Attitude){0}).count, FRAME_CAPACITY);
}
END_TEST

static Traffic hovering(Vec3 position, double size, double until)
{
    Traffic traffic = {.size = size};
    trajectory_add_waypoint(&traffic.trajectory, 0, position);
    trajectory_add_waypoint(&traffic.trajectory, until, position);
    return traffic;
}

START_TEST(a_ball_is_seen_if_it_is_there_in_sight_and_large_enough)
{
    // The second is behind a mast, and the third is a pixel across.
    Studio studio = studio_make();
    ARRAY_PUSH(&studio.truth.hidden_traffic, hovering((Vec3){130, 0, 80}, 100, 0.15));
    ARRAY_PUSH(&studio.truth.movers, hovering((Vec3){300, 200, 80}, 6, 9));
    ARRAY_PUSH(&studio.truth.movers, hovering((Vec3){400, -300, 80}, 0.8, 9));
    ARRAY_PUSH(&studio.world.obstacles, mast(150, 100, 5, 200));
    FrameArray frames = studio_film(&studio, (Attitude){0}, 3);
    ck_assert(frames.items[1].count == 1 && frames.items[2].count == 0);
    const Detection *ball = frames.items[1].detections;
    ck_assert_int_eq(cuts(ball), 0);
    ck_assert_double_eq_tol(ball->pixels[SIDE_LEFT].x, 500 - 500 * 50 / 120.0, 1e-6);
    ck_assert_double_eq_tol(ball->pixels[SIDE_BOTTOM].y, 300 + 500 * 50 / 120.0, 1e-6);
    ARRAY_FREE(&frames);
}
END_TEST

START_TEST(a_ball_straight_below_is_whole_and_one_at_the_edge_is_cut)
{
    const Vec3 places[] = {{0, 0, 0}, {0, 80, 0}};
    for (int i = 0; i < COUNT_OF(places); i++) {
        Studio studio = studio_make();
        studio.camera.tilt = PI / 2;
        ARRAY_PUSH(&studio.truth.movers, hovering(places[i], 6, 9));
        Frame frame = studio_shoot(&studio, (Attitude){0});
        ck_assert_int_eq(frame.count, 1);
        ck_assert_int_eq(frame.detections[0].cut[SIDE_TOP], i);
    }
}
END_TEST

SUITE("imager", a_ball_is_seen_if_it_is_there_in_sight_and_large_enough,
      a_ball_straight_below_is_whole_and_one_at_the_edge_is_cut,
      a_mast_has_its_tangents_and_runs_off_the_bottom, every_side_grazes_its_obstacle_at_any_bank,
      what_is_far_behind_absent_or_hidden_is_not_seen, the_edge_of_the_image_cuts_a_side,
      an_occluder_cuts_a_side_and_a_low_one_only_the_bottom,
      misses_clutter_noise_and_order_are_as_asked,
      frames_keep_the_cameras_rate_and_carry_the_navigated_pose,
      a_crowded_frame_is_filled_and_no_more)
