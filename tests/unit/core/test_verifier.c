// The verifier against dense sampling, with the margin set just either side of the least room.
#include "core/base/angle.h"
#include "core/verify/verifier.h"
#include "tests/support/draft.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define STEP 0.01       // s between samples
#define STEP_ERROR 0.16 // m that a flight covers in half of that, and a little more

static Surroundings within(const World *world, double margin)
{
    return (Surroundings){
        .space = {.world = world, .margin = margin, .altitudes = {-INFINITY, INFINITY}}};
}

static bool is_clear(const World *world, const Trajectory *flight, double margin, double since)
{
    Surroundings surroundings = within(world, margin);
    return verifier_clear(&surroundings, flight, since, NULL);
}

// The greatest margin that the samples between two times keep; negative for a breach.
static double sampled_room(const World *world, const Trajectory *flight, double from, double to)
{
    double room = INFINITY;
    for (int i = 0; from + (i - 1) * STEP < to; i++) {
        Vec3 point = trajectory_motion(flight, least(from + i * STEP, to)).pose.position;
        ARRAY_EACH (const Obstacle, obstacle, &world->obstacles)
            room = least(room, obstacle_distance(obstacle, point) - world->airspace.clearance);
        if (world->airspace.boundary.count > 0)
            room = least(room, -polygon_distance(&world->airspace.boundary, vec3_xy(point)));
    }
    return room;
}

// Asserts that no more margin than the room passes and that a little less does. Returns whether
// there was any.
static bool assert_room(const World *world, const Trajectory *flight, double since, double room)
{
    ck_assert(!is_clear(world, flight, greatest(room + 1e-4, 0), since));
    if (room < STEP_ERROR)
        return false;
    ck_assert(is_clear(world, flight, room - STEP_ERROR, since));
    ck_assert(is_clear(world, flight, 0, since));
    return true;
}

START_TEST(obstacles_and_the_boundary_leave_the_room_that_sampling_finds)
{
    Random *random = random_create(1, "room", 0);
    int clear[2] = {0};
    for (int trial = 0; trial < 400; trial++) {
        World world = world_empty();
        if (trial % 2)
            world.airspace.boundary = sketch_star(random, (Vec2){0, 0}, 700);
        for (int i = 0; trial % 2 == 0 && i < 8; i++)
            ARRAY_PUSH(&world.obstacles, sketch_obstacle(random, 250, 50));
        world_index(&world);
        Trajectory flight = sketch_flight(random, sketch_pose(random, 100, 20), ENDING_HOLD);
        double since = random_uniform(random, 0, 40);
        double room = sampled_room(&world, &flight, since, greatest(since, flight.hold_time) + 23);
        clear[trial % 2] += assert_room(&world, &flight, since, room);
        trajectory_free(&flight);
        world_free(&world);
    }
    ck_assert(clear[0] > 40 && clear[0] < 190 && clear[1] > 40 && clear[1] < 190);
    random_destroy(random);
}
END_TEST

START_TEST(a_timed_obstacle_counts_only_while_it_is_there)
{
    Random *random = random_create(1, "timed", 0);
    for (int trial = 0; trial < 300; trial++) {
        World world = world_empty();
        Obstacle obstacle = sketch_obstacle(random, 150, 30);
        Trajectory flight = sketch_flight(random, sketch_pose(random, 100, 20), ENDING_HOLD);

        // It is there either before the hold repeats, or for a whole lap much later.
        double last = trajectory_last_time(&flight);
        obstacle.since = trial % 2 ? random_uniform(random, 0, last) : 1000;
        obstacle.until = trial % 2 ? random_uniform(random, obstacle.since, last) : 1023;
        ARRAY_PUSH(&world.obstacles, obstacle);
        world_index(&world);
        assert_room(&world, &flight, 0,
                    sampled_room(&world, &flight, obstacle.since, obstacle.until));
        ck_assert(is_clear(&world, &flight, 1000, obstacle.until + 0.01));
        trajectory_free(&flight);
        world_free(&world);
    }
    random_destroy(random);
}
END_TEST

START_TEST(a_timed_obstacle_is_met_where_it_stands)
{
    World world = world_empty();
    ARRAY_PUSH(&world.obstacles, obstacle_sphere("balloon", (Vec3){200, 0, 0}, 10));
    world.obstacles.items[0].since = 0;
    world_index(&world);
    Surroundings surroundings = within(&world, 0);
    Trajectory flight = sketch_line((Vec3){0}, (Vec3){2000, 0, 0}, 20);
    Conflict conflict = verifier_conflict(&surroundings, &flight, 0);
    ck_assert_str_eq(conflict.name, "balloon");
    ck_assert_double_eq_tol(conflict.time, 10, 1.01);
    trajectory_free(&flight);

    // A hover meets it however late it comes.
    world.obstacles.items[0].since = 5000;
    flight = sketch_hover((Vec3){181, 0, 0});
    ck_assert_double_eq(verifier_conflict(&surroundings, &flight, 0).time, 5000);
    trajectory_free(&flight);
    world_free(&world);
}
END_TEST

START_TEST(no_wall_is_too_thin)
{
    Random *random = random_create(1, "wall", 0);
    for (int trial = 0; trial < 500; trial++) {
        // A tenth of a millimetre thick, across the flight, with no clearance to thicken it.
        Trajectory flight = sketch_flight(random, sketch_pose(random, 1e5, 20), ENDING_EXIT);
        Pose pose = trajectory_motion(&flight, random_uniform(random, 0, 6)).pose;
        Vec2 at = vec3_xy(pose.position), ahead = vec2_from_angle(pose.yaw);
        Vec2 wall[] = {vec2_add(at, vec2_left(ahead)), vec2_sub(at, vec2_left(ahead)),
                       vec2_add_scaled(at, 1e-4, ahead)};
        World world = world_empty();
        world.airspace.clearance = 0;
        ARRAY_PUSH(&world.obstacles,
                   obstacle_prism("wall", wall, 3, pose.position.z - 1, pose.position.z + 1));
        world_index(&world);
        ck_assert(!is_clear(&world, &flight, 0, 0));
        trajectory_free(&flight);
        world_free(&world);
    }
    random_destroy(random);
}
END_TEST

START_TEST(a_line_may_end_on_the_boundary_but_not_leave_by_a_vertex)
{
    Random *random = random_create(1, "vertex", 0);
    for (int trial = 0; trial < 2000; trial++) {
        Vec3 corner = sketch_point(random, 5e4, 0);
        Vec2 tip = vec3_xy(corner), side = vec2_left(tip);
        World world = world_empty();
        ARRAY_PUSH(&world.airspace.boundary, tip);
        ARRAY_PUSH(&world.airspace.boundary, vec2_sub(side, tip));
        ARRAY_PUSH(&world.airspace.boundary, vec2_sub(vec2_scale(side, -1), tip));
        world_index(&world);
        Space space = within(&world, 0).space;
        ck_assert(clearance_of_line(&space, (Vec3){0}, corner));
        ck_assert_int_eq(clearance_of_point(&space, corner).barrier, BARRIER_NONE);
        ck_assert_int_eq(clearance_of_point(&space, vec3_scale(corner, 1.001)).barrier,
                         BARRIER_BOUNDARY);
        ck_assert(!clearance_of_line(&space, (Vec3){0}, vec3_scale(corner, 1.5)));
        world_free(&world);
    }
    random_destroy(random);
}
END_TEST

static void assert_refused(const Surroundings *surroundings, const Trajectory *flight,
                           const char *reason)
{
    Error error = {""};
    ck_assert(!verifier_clear(surroundings, flight, 0, &error));
    assert_says(error.message, reason);
}

START_TEST(the_ceiling_and_discovered_obstacles_count)
{
    // An arch that is level with its ends at zero, and 12.24 m high between them.
    World world = world_empty();
    world_index(&world);
    Trajectory arch =
        sketch_ramp((Segment){.start.pitch = 0.5, .length = 100, .pull = -0.01}, 20, 20);
    Surroundings surroundings = within(&world, 0);
    surroundings.space.altitudes = (Interval){0, 12.2};
    assert_refused(&surroundings, &arch, "ceiling");
    surroundings.space.altitudes = (Interval){0, 12.3};
    Performance can = {15, 20, 25, 100, 0.5, 2, 0};
    ck_assert(verifier_pass(&surroundings, &can, (Vec3){0}, &arch, 0, NULL));
    ck_assert(!verifier_pass(&surroundings, &can, (Vec3){-9, 0, 0}, &arch, 0, NULL));

    ARRAY_PUSH(&surroundings.space.extra, obstacle_cylinder("crane", (Vec2){48, 0}, 1, 0, 2.5));
    assert_refused(&surroundings, &arch, "crane");
    ck_assert(!verifier_pass(&surroundings, &can, (Vec3){0}, &arch, 0, NULL));
    obstacles_free(&surroundings.space.extra);
    trajectory_free(&arch);
    world_free(&world);
}
END_TEST

START_TEST(traffic_and_other_vehicles_are_met_in_order)
{
    // A helicopter comes head on, 50 m to the side, and a vehicle hovers 35 m to the side.
    World world = world_empty();
    Trajectory oncoming = sketch_line((Vec3){1000, 50, 0}, (Vec3){0, 50, 0}, 20);
    ARRAY_PUSH(&world.traffic,
               (Traffic){.id = text_copy("heli"), .radius = 48, .trajectory = oncoming});
    world_index(&world);
    Trajectory flight = sketch_line((Vec3){0}, (Vec3){1000, 0, 0}, 20);
    Trajectory hover = sketch_hover((Vec3){200, 35, 0});
    ReservationArray reservations = {0};
    ARRAY_PUSH(&reservations, reservation_make(0, 1, 0, &flight));
    ARRAY_PUSH(&reservations, reservation_make(1, 1, 4, &hover));

    Surroundings surroundings = within(&world, 0.9);
    surroundings.reservations = &reservations;
    ck_assert(verifier_clear(&surroundings, &flight, 0, NULL));
    surroundings.space.margin = 3;
    assert_refused(&surroundings, &flight, "another vehicle");
    Conflict conflict = verifier_conflict(&surroundings, &flight, 0);
    ck_assert(conflict.vehicle == 1 && conflict.count == 2);
    ck_assert_double_eq_tol(conflict.time, (200 - 12) / 20.0, 1e-3);
    ck_assert_str_eq(verifier_conflict(&surroundings, &flight, 15).name, "heli");

    reservations_free(&reservations);
    trajectory_free(&flight);
    trajectory_free(&hover);
    world_free(&world);
}
END_TEST

SUITE("verifier", obstacles_and_the_boundary_leave_the_room_that_sampling_finds,
      a_timed_obstacle_counts_only_while_it_is_there, a_timed_obstacle_is_met_where_it_stands,
      no_wall_is_too_thin, a_line_may_end_on_the_boundary_but_not_leave_by_a_vertex,
      the_ceiling_and_discovered_obstacles_count, traffic_and_other_vehicles_are_met_in_order)
