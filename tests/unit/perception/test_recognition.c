// Recognition, against the simulated detector: what is known goes, and nothing else does.
#include "core/base/angle.h"
#include "perception/recognition/recogniser.h"
#include "sim/camera/imager.h"
#include "tests/support/suite.h"

#define POSITION_SIGMA 0.5 // m
#define ATTITUDE_SIGMA radians(0.2)

/// A camera of vehicle 0, with the usual errors, and a world to fill.
typedef struct Stage {
    Camera camera;
    PerceptionBriefing briefing;
    Truth truth;
    CompanionArray fleet;
    Recogniser *recogniser;
    Random *random;
    Imager *all, *hidden; // the second sees nothing that is known, and the rest alike
    Truth hidden_truth;
    int tick;
    int known, leaked;      // sightings of known things, and those that were kept
    int unknown, swallowed; // sightings of the rest, and those that were removed
    int swallowed_wide;     // those of them that showed both sides
} Stage;

static void stage_open(Stage *stage)
{
    *stage = (Stage){.camera = {.tilt = radians(5),
                                .fov = radians(80),
                                .width = 1280,
                                .height = 720,
                                .rate = TICKS_PER_SECOND,
                                .range = 500,
                                .pixel_noise = 1},
                     .briefing = {.world = world_empty(),
                                  .conditions = {.position_sigma = POSITION_SIGMA,
                                                 .attitude_sigma = ATTITUDE_SIGMA}},
                     .truth = {.detection_probability = 0.9, .detects_known = true},
                     .random = random_create(1, "stage", 0)};
    stage->briefing.cameras = (CameraArray){&stage->camera, 1, 1};
    stage->recogniser = recogniser_create(&stage->briefing);
}

static void stage_light(Stage *stage)
{
    const World *world = &stage->briefing.world;
    world_index(&stage->briefing.world);
    stage->hidden_truth = stage->truth;
    stage->hidden_truth.detects_known = false;
    stage->all = imager_create(&stage->camera, 0, 0, world, &stage->truth, 1);
    stage->hidden = imager_create(&stage->camera, 0, 0, world, &stage->hidden_truth, 1);
    imager_accompany(stage->all, &stage->fleet);
}

static void stage_close(Stage *stage)
{
    imager_destroy(stage->all);
    imager_destroy(stage->hidden);
    recogniser_destroy(stage->recogniser);
    random_destroy(stage->random);
    world_free(&stage->briefing.world);
    truth_free(&stage->truth);
    ARRAY_FREE(&stage->fleet);
}

static Vec3 draw_error(Random *random, double sigma)
{
    Vec3 error = {.x = random_normal(random, sigma)};
    error.y = random_normal(random, sigma);
    error.z = random_normal(random, sigma);
    return error;
}

static void take_glimpse(const Stage *stage, Imager *imager, const Sample *actual,
                         const Telemetry *navigated, Glimpse *glimpse)
{
    FrameArray frames = {0};
    imager_advance(imager, actual, navigated, &frames);
    if (!glimpse_of_frame(frames.items, 0, &stage->briefing.cameras, &stage->briefing.conditions,
                          glimpse, NULL))
        ck_abort();
    ARRAY_FREE(&frames);
}

static bool holds(const Glimpse *glimpse, const Sighting *sighting)
{
    for (int i = 0; i < glimpse->count; i++)
        if (vec3_distance(glimpse->sightings[i].rays[SIDE_LEFT], sighting->rays[SIDE_LEFT]) == 0)
            return true;
    return false;
}

// Takes the next frame from a pose, sifts it, and counts the mistakes.
static void stage_shoot(Stage *stage, Vec3 position, Attitude attitude)
{
    Sample actual = {.time = stage->tick++ * TICK, .position = position, .attitude = attitude};
    Vec3 turn = draw_error(stage->random, ATTITUDE_SIGMA);
    Telemetry navigated = {
        .position = vec3_add(position, draw_error(stage->random, POSITION_SIGMA)),
        .attitude = {attitude.yaw + turn.x, attitude.pitch + turn.y, attitude.roll + turn.z}};
    Glimpse all, hidden;
    take_glimpse(stage, stage->all, &actual, &navigated, &all);
    take_glimpse(stage, stage->hidden, &actual, &navigated, &hidden);
    stage->known += all.count - hidden.count;
    stage->unknown += hidden.count;

    recogniser_sift(stage->recogniser, &all);
    int kept = 0;
    for (int i = 0; i < hidden.count; i++) {
        const Sighting *sighting = &hidden.sightings[i];
        if (holds(&all, sighting))
            kept++;
        else if (!sighting->cut[SIDE_LEFT] && !sighting->cut[SIDE_RIGHT])
            stage->swallowed_wide++;
    }
    stage->swallowed += hidden.count - kept;
    stage->leaked += all.count - kept;
}

// An L-shaped building, turned by an angle.
static Obstacle building(Vec2 center, double size, double angle, double top)
{
    Vec2 corners[] = {{-1, -1}, {1, -1}, {1, 0}, {0, 0}, {0, 1}, {-1, 1}};
    Vec2 along = vec2_scale(vec2_from_angle(angle), size);
    for (int i = 0; i < COUNT_OF(corners); i++)
        corners[i] = vec2_add_scaled(vec2_add_scaled(center, corners[i].x, along), corners[i].y,
                                     vec2_left(along));
    return obstacle_prism(NULL, corners, COUNT_OF(corners), 0, top);
}

static Obstacle mast(double x, double y, double radius, double top)
{
    return obstacle_cylinder(NULL, (Vec2){x, y}, radius, -INFINITY, top);
}

// Scatters buildings, tanks and balloons over a square kilometre.
static void build_town(Stage *stage, ObstacleArray *obstacles, int count)
{
    for (int i = 0; i < count; i++) {
        Vec2 place = {.x = random_uniform(stage->random, 0, 1000)};
        place.y = random_uniform(stage->random, 0, 1000);
        double size = random_uniform(stage->random, 3, 25);
        double top = random_uniform(stage->random, 30, 110);
        ARRAY_PUSH(obstacles, i % 8 == 0   ? obstacle_sphere(NULL, vec3_at(place, top), size)
                              : i % 4 == 1 ? mast(place.x, place.y, size, top)
                                           : building(place, size, i, top));
    }
}

START_TEST(a_town_is_recognised_from_anywhere_and_its_strangers_are_not)
{
    Stage stage;
    stage_open(&stage);
    build_town(&stage, &stage.briefing.world.obstacles, 100);
    build_town(&stage, &stage.truth.hidden, 15);
    stage_light(&stage);
    while (stage.tick < 2000) {
        Vec3 position = vec3_add((Vec3){500, 500, 0}, draw_error(stage.random, 250));
        position.z = random_uniform(stage.random, 40, 100);
        Vec3 angles = draw_error(stage.random, 0.3);
        if (!world_nearest(&stage.briefing.world, position, 0, 5).obstacle)
            stage_shoot(&stage, position, (Attitude){stage.tick, angles.y, angles.z});
    }
    ck_assert_int_gt(stage.known, 10000);
    ck_assert_int_gt(stage.unknown, 2000);

    // A sliver with one side or none in sight may be a piece of anything on its line.
    ck_assert_int_le(stage.leaked, stage.known / 300);
    ck_assert_int_le(stage.swallowed, stage.unknown / 20);
    ck_assert_int_le(stage.swallowed_wide, stage.unknown / 1000);
    stage_close(&stage);
}
END_TEST

START_TEST(a_mast_by_a_building_is_kept)
{
    // In front, with its top against the wall; in front, on the line of one side; touching it;
    // behind and half hidden; and behind, showing only over the roof.
    const Obstacle masts[] = {mast(300, 0, 5, 70), mast(330, 22, 5, 200), mast(400, -34, 4, 90),
                              mast(470, 35, 10, 90), mast(470, 0, 5, 150)};
    for (int i = 0; i < COUNT_OF(masts); i++) {
        Stage stage;
        stage_open(&stage);
        ARRAY_PUSH(&stage.briefing.world.obstacles, building((Vec2){400, 0}, 30, 0, 90));
        ARRAY_PUSH(&stage.truth.hidden, masts[i]);
        stage_light(&stage);
        while (stage.tick < 130)
            stage_shoot(&stage, (Vec3){2.0 * stage.tick, 0, 60}, (Attitude){0});
        ck_assert(stage.known > 100 && stage.unknown > 40);
        ck_assert_int_eq(stage.leaked, 0);
        ck_assert_int_eq(stage.swallowed, 0);
        stage_close(&stage);
    }
}
END_TEST

static Traffic crossing(Vec3 from, Vec3 to, double size)
{
    Traffic traffic = {.size = size};
    trajectory_add_waypoint(&traffic.trajectory, 0, from);
    trajectory_add_waypoint(&traffic.trajectory, 20, to);
    return traffic;
}

// Enters a reservation for vehicle 1 with a margin of 3 m, and flies it 2 m off that.
static void add_mate(Stage *stage, Vec3 position)
{
    Traffic hover = crossing(position, vec3_add(position, (Vec3){0.1, 0, 0}), 0);
    Reservation reservation = reservation_make(1, 1, 3, &hover.trajectory);
    recogniser_reserve(stage->recogniser, &reservation);
    trajectory_free(&hover.trajectory);
    position.y += 2;
    ARRAY_PUSH(&stage->fleet, (Companion){1, position, position});
}

START_TEST(an_intruder_is_kept_as_it_passes_a_mate_and_known_traffic)
{
    Stage stage;
    stage_open(&stage);
    add_mate(&stage, (Vec3){100, 0, 60});
    ARRAY_PUSH(&stage.briefing.world.traffic, crossing((Vec3){200, 50, 60}, (Vec3){200, 0, 60}, 9));
    ARRAY_PUSH(&stage.truth.hidden_traffic, crossing((Vec3){300, -99, 60}, (Vec3){300, 99, 60}, 6));
    stage_light(&stage);
    while (stage.tick < 200)
        stage_shoot(&stage, (Vec3){0, 0, 60}, (Attitude){0});

    // It looks just like the mate, and so both are kept while they are close. It is lost only in
    // the frames of those three seconds that miss the mate.
    ck_assert(stage.known > 340 && stage.unknown > 170);
    ck_assert_int_le(stage.swallowed, 6);
    ck_assert_int_le(stage.leaked, 30);
    stage_close(&stage);
}
END_TEST

START_TEST(a_mate_is_known_from_above_until_it_is_released)
{
    Stage stage;
    stage_open(&stage);
    stage.camera.tilt = PI / 2;
    add_mate(&stage, (Vec3){0, -2, 20});
    stage_light(&stage);
    while (stage.tick < 100)
        stage_shoot(&stage, (Vec3){0.1 * stage.tick - 5, 0, 60}, (Attitude){0});
    ck_assert(stage.known > 80 && stage.leaked == 0);

    recogniser_release(stage.recogniser, 1, 1);
    stage.known = 0;
    while (stage.tick < 110)
        stage_shoot(&stage, (Vec3){0, 0, 60}, (Attitude){0});
    ck_assert(stage.known > 0 && stage.leaked == stage.known);
    stage_close(&stage);
}
END_TEST

START_TEST(a_crowd_of_buildings_leaves_room_for_a_thin_mast)
{
    Stage stage;
    stage_open(&stage);
    stage.truth.detection_probability = 1;
    for (int i = -40; i < 40; i++)
        ARRAY_PUSH(&stage.briefing.world.obstacles, mast(400, 7 * i, 3, 100));
    ARRAY_PUSH(&stage.truth.hidden, mast(300, 0, 0.5, 100));
    stage_light(&stage);
    stage_shoot(&stage, (Vec3){0, 0, 60}, (Attitude){0});
    ck_assert_int_eq(stage.known, FRAME_CAPACITY - 1);
    ck_assert(stage.unknown == 1 && stage.swallowed == 0 && stage.leaked == 0);
    stage_close(&stage);
}
END_TEST

SUITE("recognition", a_town_is_recognised_from_anywhere_and_its_strangers_are_not,
      a_mast_by_a_building_is_kept, an_intruder_is_kept_as_it_passes_a_mate_and_known_traffic,
      a_mate_is_known_from_above_until_it_is_released,
      a_crowd_of_buildings_leaves_room_for_a_thin_mast)
