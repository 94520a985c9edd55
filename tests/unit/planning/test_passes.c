// Every pass that is offered visits its target when it is flown, and a refusal gives the true
// reason.
#include "agent/planning/leg.h"
#include "agent/planning/sensing/passes.h"
#include "core/base/angle.h"
#include "core/vision/sensing.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#define FINE 0.01 // s between the knots of a pass as it is flown here

typedef struct Scene {
    World world;
    Vehicle vehicle;
    Camera camera;
    Conditions conditions;
    Target target;
    Envelope envelope; // set by `generate`, as are the next two
    PassArray passes;
    Error error;
} Scene;

static Scene scene_make(double tilt, double pan, double dwell)
{
    Scene scene = {
        .world = world_empty(),
        .vehicle = {.start.pose.position.z = 60,
                    .performance = {15, 20, 26, 40, radians(15), 2, 0}},
        .camera = {.tilt = radians(tilt),
                   .pan = radians(pan),
                   .fov = radians(70),
                   .width = 1280,
                   .height = 720,
                   .rate = 10,
                   .range = 500,
                   .pixel_noise = 1},
        .conditions.exact = true,
        .target = {.radius = 10,
                   .dwell = dwell,
                   .sensing = {true, {40, 200}, {0, 0, 1}, radians(70), radians(25), INFINITY}}};
    scene.world.airspace.floor = 30;
    scene.world.airspace.ceiling = 150;
    return scene;
}

static void make_multirotor(Scene *scene)
{
    scene->vehicle.performance = (Performance){0, 8, 14, 0, radians(15), 3, 0};
}

static void add_block(Scene *scene, Vec2 low, Vec2 high, Interval altitudes)
{
    Vec2 corners[] = {low, {high.x, low.y}, high, {low.x, high.y}};
    ARRAY_PUSH(&scene->world.obstacles,
               obstacle_prism("block", corners, 4, altitudes.low, altitudes.high));
}

static void scene_free(Scene *scene)
{
    world_free(&scene->world);
    ARRAY_FREE(&scene->passes);
}

static bool generate(Scene *scene)
{
    world_index(&scene->world);
    scene->vehicle.cameras = (CameraArray){&scene->camera, scene->camera.width > 0, 1};
    ck_assert(
        envelope_derive(&scene->vehicle.performance, &scene->conditions, &scene->envelope, NULL));
    Space space = leg_space(&scene->world, &scene->envelope);
    scene->passes.count = 0;
    return passes_generate((Viewer){&scene->vehicle, &scene->envelope, &space}, &scene->target,
                           &scene->passes, &scene->error);
}

// An aeroplane's pass as a trajectory, in small steps.
static Trajectory fly(const Scene *scene, const Pass *pass)
{
    Trajectory trajectory = {.ending = ENDING_EXIT};
    path_append(&trajectory.path, pass_segment(pass));
    Knot knot = {0};
    for (int i = 0; knot.time < pass->duration + FINE; i++) {
        Vec3 course = vec3_from_angles(pass->entry.yaw + pass->turn * knot.distance, 0);
        double speed = wind_ground_speed(scene->envelope.wind, course, pass->airspeed);
        knot = (Knot){i * FINE, knot.distance + (i > 0) * FINE * (knot.speed + speed) / 2, speed};
        ARRAY_PUSH(&trajectory.knots, knot);
    }
    ck_assert_double_eq_tol(trajectory_knot_at(&trajectory, pass->duration).distance, pass->length,
                            0.2);
    return trajectory;
}

static Vantage vantage_on(const Scene *scene, const Trajectory *trajectory, double time)
{
    Sample before = sample_of_trajectory(trajectory, time - 0.05, scene->envelope.wind, false);
    Sample now = sample_of_trajectory(trajectory, time, scene->envelope.wind, false);
    Sample after = sample_of_trajectory(trajectory, time + 0.05, scene->envelope.wind, false);
    return (Vantage){now.position, trajectory_motion(trajectory, time).velocity, now.attitude,
                     sensing_spin(before.attitude, after.attitude, 0.1)};
}

static void assert_visits(const Scene *scene, const Pass *pass, Room room)
{
    bool hovers = scene->envelope.hovers;
    Trajectory trajectory = hovers ? (Trajectory){0} : fly(scene, pass);
    Watch watch = {&scene->target, &scene->vehicle.cameras, &scene->world, .room = room};
    Pose exit = pass_exit(pass);
    double quality = 0;
    for (int i = 0; i <= 50; i++) {
        double time = pass->lead + scene->target.dwell * i / 50;
        Vantage vantage = {.position = exit.position, .attitude.yaw = exit.yaw};
        vantage = hovers ? vantage : vantage_on(scene, &trajectory, time);
        Glimpse glimpse = sensing_glimpse(&watch, ANY_CAMERA, vantage);
        ck_assert_msg(glimpse.flaw == FLAW_NONE, "%s", sensing_describe(glimpse));
        ck_assert(!world_nearest(&scene->world, vantage.position, NAN, 9.999).obstacle);
        quality += glimpse.quality / 51;
    }
    ck_assert_double_eq_tol(pass->quality, quality, 0.15);
    ck_assert_double_ge(pass->duration, pass->lead + scene->target.dwell);
    ck_assert_double_le(fabs(pass->turn) * scene->envelope.agility.radius, 1);
    ck_assert(exit.position.z >= scene->world.airspace.floor &&
              exit.position.z <= scene->world.airspace.ceiling);
    trajectory_free(&trajectory);
}

static void assert_offers(Scene *scene, int least_count)
{
    ck_assert_msg(generate(scene), "%s", scene->error.message);
    ck_assert_int_ge(scene->passes.count, least_count);
    ARRAY_EACH (const Pass, pass, &scene->passes) {
        assert_visits(scene, pass, (Room){0});
        ck_assert(pass == scene->passes.items || pass->quality <= pass[-1].quality);
    }
}

static void assert_refused(Scene *scene, const char *reason)
{
    ck_assert(!generate(scene));
    assert_says(scene->error.message, reason);
    scene_free(scene);
}

START_TEST(a_forward_camera_comes_from_every_side)
{
    Scene scene = scene_make(40, 0, 1);
    scene.conditions.forecast = (Vec3){6, -3, 0};
    assert_offers(&scene, 12);
    for (int octant = 0; octant < 8; octant++) {
        double nearest = PI;
        ARRAY_EACH (const Pass, pass, &scene.passes)
            nearest = least(nearest, fabs(angle_signed(pass->entry.yaw - octant * PI / 4)));
        ck_assert_double_lt(nearest, radians(25));
    }
    ck_assert_double_gt(scene.passes.items[0].quality, 0.4);
    scene_free(&scene);
}
END_TEST

START_TEST(a_long_dwell_is_flown_round_the_target)
{
    for (int pan = -90; pan <= 90; pan += 90) {
        Scene scene = scene_make(20, pan, 60);
        scene.camera.gimbal = pan == 0;
        scene.conditions.forecast = (Vec3){2, 0, 0};
        assert_offers(&scene, 8);
        ARRAY_EACH (const Pass, pass, &scene.passes)
            ck_assert(pass->turn != 0 && pass->turn * pan <= 0);
        scene_free(&scene);
    }
}
END_TEST

START_TEST(walls_and_roofs_are_seen)
{
    for (int i = 0; i < 4; i++) {
        Scene scene = scene_make(i < 2 ? 10 : 45, 0, 1);
        if (i % 2)
            make_multirotor(&scene);
        add_block(&scene, (Vec2){0, -30}, (Vec2){50, 30}, (Interval){-INFINITY, 60});
        scene.target.position = i < 2 ? (Vec3){0, 0, 40} : (Vec3){25, 0, 60};
        scene.target.sensing.normal = i < 2 ? (Vec3){-1, 0, 0} : (Vec3){0, 0, 1};
        assert_offers(&scene, 8);
        scene_free(&scene);
    }
}
END_TEST

START_TEST(a_plain_dwell_is_a_chord_a_circle_or_a_hover)
{
    Scene scene = scene_make(0, 0, 0.9);
    scene.target.sensing.present = false;
    assert_offers(&scene, 12);
    ck_assert_double_eq(scene.passes.items[0].turn, 0);

    scene.target.dwell = 30;
    scene.target.radius = 45;
    assert_offers(&scene, 12);
    scene.target.radius = 39;
    ck_assert(!generate(&scene));
    assert_says(scene.error.message, "within its radius for 30 s");

    make_multirotor(&scene);
    assert_offers(&scene, 1);
    ck_assert_double_eq(scene.passes.items[0].length, 0);
    scene_free(&scene);
}
END_TEST

START_TEST(a_pass_leaves_room_for_errors)
{
    Scene scene = scene_make(40, 0, 1);
    scene.conditions = (Conditions){.forecast = {3, 0, 0}, .gust = 0.5, .position_sigma = 0.5};
    assert_offers(&scene, 8);
    ARRAY_EACH (const Pass, pass, &scene.passes) {
        assert_visits(&scene, pass, (Room){scene.envelope.margin, scene.envelope.sway.angle, 0});
        ck_assert_double_gt(pass->lead, 1.5);
    }

    // Gusts roll an aeroplane, which blurs a view straight down more than one ahead.
    scene.conditions.gust = 1;
    scene.target.sensing.image_speed = 0.55;
    assert_offers(&scene, 4);
    scene.camera.tilt = PI / 2;
    ck_assert(!generate(&scene));
    assert_says(scene.error.message, "image speed");
    scene_free(&scene);
}
END_TEST

START_TEST(a_refusal_gives_the_true_reason)
{
    Scene scene = scene_make(40, 0, 0);
    scene.camera.width = 0;
    assert_refused(&scene, "no camera");
    scene = scene_make(40, 0, 0);
    scene.target.sensing.range = (Interval){5, 29};
    assert_refused(&scene, "stays in range");
    scene = scene_make(40, 0, 0);
    scene.target.sensing.normal = (Vec3){0, 0, -1};
    assert_refused(&scene, "incidence");
    scene = scene_make(-10, 0, 0);
    assert_refused(&scene, "a camera pointing at it");
    scene = scene_make(90, 0, 0);
    scene.target.sensing.image_speed = 0.05;
    assert_refused(&scene, "image speed");
    scene = scene_make(40, 0, 0);
    add_block(&scene, (Vec2){-40, -40}, (Vec2){40, 40}, (Interval){4, 5});
    assert_refused(&scene, "blocked by block");
    scene = scene_make(40, 0, 0);
    scene.world.airspace.ceiling = 50;
    scene.world.airspace.clearance = 25;
    add_block(&scene, (Vec2){-400, -400}, (Vec2){400, 400}, (Interval){52, 60});
    assert_refused(&scene, "too close to block");
}
END_TEST

static Scene random_scene(Random *random)
{
    double u[16];
    for (int i = 0; i < COUNT_OF(u); i++)
        u[i] = random_uniform(random, 0, 1);
    Scene scene = scene_make(90 * u[0], u[1] < 0.4 ? 0 : 240 * u[2] - 120, 12 * pow(u[3], 3));
    scene.camera.gimbal = u[4] < 0.25;
    if (u[5] < 0.2)
        make_multirotor(&scene);
    scene.conditions.forecast = (Vec3){10 * u[6] - 5, 10 * u[7] - 5, 0};
    scene.target.position.z = 40 * u[8];
    scene.target.sensing.normal = vec3_from_angles(TAU * u[9], least(3 * u[10], PI / 2));
    scene.target.sensing.incidence = radians(20 + 70 * u[11]);
    scene.target.sensing.image_speed = 0.1 + u[12];
    scene.world.airspace.ceiling = u[13] < 0.2 ? 60 : 150;
    scene.world.airspace.floor = u[13] < 0.2 ? 60 : 30;
    for (int i = 0; i < 8 * u[14]; i++) {
        Vec2 center = vec2_scale(vec2_from_angle(i + TAU * u[15]), random_uniform(random, 30, 150));
        ARRAY_PUSH(&scene.world.obstacles,
                   obstacle_cylinder("mast", center, random_uniform(random, 0.2, 15), 0, 100));
    }
    return scene;
}

START_TEST(random_passes_visit_their_targets)
{
    Random *random = random_create(1, "passes", 0);
    int served = 0;
    for (int i = 0; i < 300; i++) {
        Scene scene = random_scene(random);
        served += generate(&scene);
        ARRAY_EACH (const Pass, pass, &scene.passes)
            assert_visits(&scene, pass, (Room){0});
        scene_free(&scene);
    }
    ck_assert_int_gt(served, 180);
    random_destroy(random);
}
END_TEST

SUITE("passes", a_forward_camera_comes_from_every_side, a_long_dwell_is_flown_round_the_target,
      walls_and_roofs_are_seen, a_plain_dwell_is_a_chord_a_circle_or_a_hover,
      a_pass_leaves_room_for_errors, a_refusal_gives_the_true_reason,
      random_passes_visit_their_targets)
