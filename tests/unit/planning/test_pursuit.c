// Plans for a tracking task, flown exactly and judged by the cameras' own geometry.
#include "agent/planning/watch/pursuit.h"
#include "core/base/angle.h"
#include "tests/support/field.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define DURATION 90.0 // s
#define SETTLED 30.0  // s, from when it is judged
#define MOST 2        // vehicles

static const Camera SIDE = {
    .pan = PI / 2, .tilt = 0.44, .fov = 1.4, .width = 1280, .height = 720, .range = 500};
static const Camera AHEAD = {.tilt = 0.5, .fov = 1.2, .width = 1280, .height = 720, .range = 500};
static const Camera GIMBAL = {
    .fov = 0.5, .width = 1280, .height = 720, .range = 500, .gimbal = true};

typedef struct Chase {
    Camera camera;
    bool hovers;
    int count;     // of vehicles
    Vec3 velocity; // m/s, of the subject
    Vec3 wind;     // m/s
    double comm_range;
    bool walled; // a wall stands between the vehicles and the subject
} Chase;

typedef struct Tally {
    double framed;            // the share of the time for which some camera has the subject
    double nearest, farthest; // m between the vehicles
    double sine;              // of the angle between their lines of sight, on average
} Tally;

static Vec3 subject_place(const Chase *chase, double time)
{
    return vec3_add_scaled((Vec3){400, 0, 0}, time, chase->velocity);
}

// Has one vehicle plan against the others' plans, and checks the plan for as long as it goes on.
static void replan_one(const Chase *chase, const World *world, Plan *plans, int index, double now)
{
    Vehicle vehicle = chase->hovers ? field_multirotor((Vec3){0, 0, 100}, (Vec3){0})
                                    : field_aeroplane((Pose){.position = {0, 0, 100}}, (Pose){0});
    vehicle.end.present = false;
    Envelope envelope;
    ck_assert(envelope_derive(&vehicle.performance,
                              &(Conditions){.forecast = chase->wind, .exact = true}, &envelope,
                              NULL));
    ReservationArray reservations = {0};
    Camera camera = chase->camera;
    Post posts[MOST];
    for (int i = 0; i < chase->count; i++) {
        posts[i] = (Post){i, DURATION, {&camera, 1, 1}};
        ARRAY_PUSH(&reservations, reservation_make(i, 1, 0, &plans[i].trajectory));
    }
    WatchOrder order = {
        {.comm_range = chase->comm_range},
        {posts, chase->count, MOST},
        {0, true, now, now, subject_place(chase, now), .velocity = chase->velocity}};
    Station station = station_choose(&posts[0].cameras, &envelope, world, 0, chase->comm_range);
    Focus focus = focus_make(&order, index, station, 0);

    Replan replan = {route_request(&vehicle, &envelope, world), &(HazardArray){0},
                     .flying = &plans[index], .now = now, .switch_time = now + 1};
    replan.request.surroundings.vehicle = index;
    replan.request.surroundings.reservations = &reservations;
    replan.request.targets = &(TargetArray){0};
    replan.request.random = route_random(1, index);
    Plan plan;
    double life;
    ck_assert(pursuit_plan(&replan, &order, &focus, &plan, &life));
    ck_assert_int_eq(plan.trajectory.ending, ENDING_HOLD);
    assert_near(trajectory_motion(&plan.trajectory, now + 1).pose.position,
                trajectory_motion(&plans[index].trajectory, now + 1).pose.position, 1e-3);
    if (fmod(now, 20) < 2)
        field_assert_flown(&plan.trajectory, &vehicle.performance, chase->wind, world, now + 45);
    plan_free(&plans[index]);
    plans[index] = plan;
    random_destroy(replan.request.random);
    reservations_free(&reservations);
}

static bool frames(const Chase *chase, Sample sample, Vec3 sight)
{
    if (chase->hovers)
        sample.attitude.yaw = vec2_angle(vec3_xy(sight));
    View view = camera_view(&chase->camera, sample.attitude);
    return vec3_length(sight) < chase->camera.range &&
           (chase->camera.gimbal || view_holds(&view, sight));
}

static void observe(const Chase *chase, const Plan *plans, double now, Tally *tally)
{
    Vec3 sights[MOST] = {0};
    bool framed = false;
    for (int i = 0; i < chase->count; i++) {
        Sample sample = sample_of_trajectory(&plans[i].trajectory, now, chase->wind, chase->hovers);
        sights[i] = vec3_sub(subject_place(chase, now), sample.position);
        framed |= frames(chase, sample, sights[i]);
    }
    tally->framed += framed / (DURATION - SETTLED);
    tally->nearest = least(tally->nearest, vec3_distance(sights[0], sights[1]));
    tally->farthest = greatest(tally->farthest, vec3_distance(sights[0], sights[1]));
    tally->sine += sin(vec3_angle_between(sights[0], sights[1])) / (DURATION - SETTLED);
}

static Tally fly(Chase chase)
{
    World world = world_empty();
    world.airspace.floor = 60;
    world.airspace.ceiling = 150;
    if (chase.walled)
        field_add_box(&world, (Vec2){150, -150}, (Vec2){170, 250}, 0, 200);
    world_index(&world);
    Plan plans[MOST] = {0};
    for (int i = 0; i < chase.count; i++) {
        Vec3 start = {0, 100.0 * i, 100};
        plans[i] = (Plan){chase.hovers ? sketch_hover(start)
                                       : sketch_line(start, vec3_add(start, (Vec3){60, 0, 0}), 20),
                          .arrival = NAN};
    }

    Tally tally = {.nearest = INFINITY};
    for (int second = 0; second < (int)DURATION; second++) {
        if (second % MOST < chase.count)
            replan_one(&chase, &world, plans, second % MOST, second);
        if (second >= SETTLED)
            observe(&chase, plans, second, &tally);
    }
    for (int i = 0; i < chase.count; i++)
        plan_free(&plans[i]);
    world_free(&world);
    return tally;
}

START_TEST(framing_agrees_with_the_camera)
{
    Random *random = random_create(1, "framing", 0);
    int inside = 0;
    for (int i = 0; i < 5000; i++) {
        Camera camera = SIDE;
        camera.pan = random_uniform(random, -PI, PI);
        camera.tilt = random_uniform(random, 0, PI / 2);
        Attitude attitude = {random_uniform(random, -PI, PI), random_uniform(random, -0.3, 0.3),
                             random_uniform(random, -0.8, 0.8)};
        Stance stance = {vec3_from_angles(attitude.yaw, attitude.pitch),
                         -GRAVITY * tan(attitude.roll)};
        Vec3 sight = sketch_point(random, 400, 300);
        Optics optics = optics_make(&(CameraArray){&camera, 1, 1}, false);
        View view = camera_view(&camera, attitude);
        bool holds = view_holds(&view, sight) && vec3_length(sight) < camera.range;
        ck_assert_int_eq(framing_offset(&optics, stance, sight) < 1, holds);
        inside += holds;
    }
    ck_assert_int_gt(inside, 100);
    random_destroy(random);
}

START_TEST(a_side_camera_keeps_a_fast_subject_in_a_wind)
{
    Tally tally = fly((Chase){SIDE, false, 1, {6, 5, 0}, {0, 3, 0}, .comm_range = INFINITY});
    ck_assert_double_gt(tally.framed, 0.95);
}

START_TEST(two_forward_cameras_take_turns)
{
    Chase chase = {AHEAD, false, 1, .comm_range = INFINITY};
    double alone = fly(chase).framed;
    chase.count = 2;
    ck_assert_double_gt(fly(chase).framed, greatest(1.4 * alone, 0.75));
}

START_TEST(a_team_keeps_its_angle_its_separation_and_its_radio)
{
    for (int hovers = 0; hovers < 2; hovers++) {
        Tally tally =
            fly((Chase){hovers ? AHEAD : GIMBAL, hovers, 2, {0, 5, 0}, .comm_range = 180});
        ck_assert_double_gt(tally.framed, 0.99);
        ck_assert_double_ge(tally.nearest, 30);
        ck_assert_double_le(tally.farthest, 180);
        ck_assert_double_gt(tally.sine, 0.6);
    }
}

START_TEST(the_way_there_goes_round_a_wall)
{
    Tally tally = fly((Chase){SIDE, false, 1, .comm_range = INFINITY, .walled = true});
    ck_assert_double_gt(tally.framed, 0.7);
}

START_TEST(a_search_looks_everywhere_and_widens)
{
    Post posts[] = {{.vehicle = 0}, {.vehicle = 1}};
    WatchOrder order = {{.cue = {100, 200, 0}}, .team = {posts, 2, 2}};
    Station station = {.swath = 60, .reach = 300, .dwell = 0.7};
    Focus foci[] = {focus_make(&order, 0, station, 0), focus_make(&order, 1, station, 0)};
    Random *random = random_create(1, "search", 0);
    for (int i = 0; i < 100; i++) {
        Vec3 place = vec3_add(order.task.cue, sketch_point(random, 140, 0));
        double nearest = INFINITY;
        for (int tick = 0; tick < 600; tick++)
            nearest =
                least(nearest, vec3_distance(focus_gaze(&foci[tick % 2], tick * TICK / 2), place));
        ck_assert_double_lt(nearest, 0.6 * station.swath);
    }
    assert_near(focus_point(foci, 20), order.task.cue, 0);
    ck_assert_double_gt(vec3_distance(focus_point(foci, 200), order.task.cue), station.reach);
    random_destroy(random);
}

SUITE("pursuit", framing_agrees_with_the_camera, a_side_camera_keeps_a_fast_subject_in_a_wind,
      two_forward_cameras_take_turns, a_team_keeps_its_angle_its_separation_and_its_radio,
      the_way_there_goes_round_a_wall, a_search_looks_everywhere_and_widens)
