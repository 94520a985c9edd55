// The sentinel against known flights, seen through sightings that are made here from geometry.
#include "core/base/angle.h"
#include "core/base/random.h"
#include "perception/intruders/sentinel.h"
#include "tests/support/suite.h"

#include <gsl/gsl_linalg.h>

#define PERIOD 0.1      // s between frames
#define RANGE 800.0     // m
#define PIXEL 1.3e-3    // rad
#define ATTITUDE 3.5e-3 // rad
#define POSITION 0.5    // m
#define MEETING 30.0    // s, when things reach the first vehicle
#define RUNS 12

/// A ball on a course, which is given at the meeting.
typedef struct Thing {
    IntruderCourse course;
    double size; // m across
} Thing;

/// Vehicles that fly east at 20 m/s, 100 m apart, and what there is to see.
typedef struct Sky {
    int vehicles;
    Thing things[2]; // those with a size
    double clutter;  // false sightings in a frame
    double until;    // s
    double swerve;   // m/s^2 with which the first vehicle moves left, from 15 s to 18 s
    bool repeats;    // the others' sightings come twice
} Sky;

static const Vec3 MEETING_PLACE = {20 * MEETING, 0, 100};

static Vec3 vehicle_at(const Sky *sky, int vehicle, double time)
{
    double pushed = clamp(time - 15, 0, 3);
    double aside = sky->swerve * pushed * (time - 15 - pushed / 2);
    return (Vec3){20 * time, vehicle == 0 ? aside : 100 * vehicle, 100};
}

static Vec3 thing_at(const Thing *thing, double time)
{
    return intruder_course_after(&thing->course, time - MEETING).position;
}

static Vec3 jitter(Random *random, Vec3 vector, double sigma)
{
    vector.x += random_normal(random, sigma);
    vector.y += random_normal(random, sigma);
    vector.z += random_normal(random, sigma);
    return vector;
}

static Sighting sighting_of(Random *random, Sighting pose, Vec3 offset, double size)
{
    double yaw = vec2_angle(vec3_xy(offset)), pitch = vec3_pitch(offset);
    double half = size / 2 / vec3_length(offset), wide = half / cos(pitch);
    Vec3 shake = jitter(random, (Vec3){0}, ATTITUDE);
    pose.rays[SIDE_LEFT] = vec3_from_angles(yaw + wide, pitch);
    pose.rays[SIDE_RIGHT] = vec3_from_angles(yaw - wide, pitch);
    pose.rays[SIDE_TOP] = vec3_from_angles(yaw, pitch + half);
    pose.rays[SIDE_BOTTOM] = vec3_from_angles(yaw, pitch - half);
    for (int side = 0; side < SIDE_COUNT; side++)
        pose.rays[side] = vec3_unit(jitter(random, vec3_add(pose.rays[side], shake), PIXEL));
    return pose;
}

static void take_glimpse(const Sky *sky, Random *random, int vehicle, double time, Glimpse *glimpse)
{
    Vec3 eye = vehicle_at(sky, vehicle, time);
    Sighting pose = {.time = time,
                     .vehicle = vehicle,
                     .origin = jitter(random, eye, POSITION),
                     .pixel_sigma = PIXEL,
                     .attitude_sigma = ATTITUDE,
                     .position_sigma = POSITION,
                     .range = RANGE};
    glimpse->origin = pose.origin;
    glimpse->count = 0;
    for (int i = 0; i < COUNT_OF(sky->things) && sky->things[i].size > 0; i++) {
        Vec3 offset = vec3_sub(thing_at(&sky->things[i], time), eye);
        if (vec3_length(offset) < RANGE && offset.x > 0 && random_chance(random, 0.9))
            glimpse->sightings[glimpse->count++] =
                sighting_of(random, pose, offset, sky->things[i].size);
    }
    for (int left = random_poisson(random, sky->clutter); left > 0; left--) {
        double yaw = random_uniform(random, -0.7, 0.7);
        Vec3 direction = vec3_from_angles(yaw, random_uniform(random, -0.5, 0.35));
        glimpse->sightings[glimpse->count++] =
            sighting_of(random, pose, direction, random_uniform(random, 0.003, 0.03));
    }
}

// All the news that the first vehicle's sentinel gives.
static IntruderArray watch(const Sky *sky, int seed)
{
    Camera camera = {.range = RANGE};
    PerceptionBriefing briefing = {.cameras = {&camera, 1, 1}};
    Sentinel *sentinel = sentinel_create(&briefing);
    Random *random = random_create((uint64_t)seed, "sky", 0);
    IntruderArray news = {0};
    Glimpse glimpse;
    for (int frame = 0; frame * PERIOD <= sky->until; frame++) {
        take_glimpse(sky, random, 0, frame * PERIOD, &glimpse);
        sentinel_see(sentinel, &glimpse);
        for (int vehicle = 1; vehicle < sky->vehicles; vehicle++) {
            take_glimpse(sky, random, vehicle, (frame - 2.5) * PERIOD, &glimpse);
            for (int i = 0; i < glimpse.count * (1 + sky->repeats); i++)
                sentinel_hear(sentinel, &glimpse.sightings[i % glimpse.count]);
        }
        sentinel_step(sentinel, frame * PERIOD, &news);
    }
    random_destroy(random);
    sentinel_destroy(sentinel);
    return news;
}

// The last news, which there must be.
static Intruder last_news(const Sky *sky, int seed)
{
    IntruderArray news = watch(sky, seed);
    ck_assert_int_gt(news.count, 0);
    Intruder last = ARRAY_LAST(&news);
    ARRAY_FREE(&news);
    ck_assert_int_gt(last.count, 0);
    return last;
}

// How many reports say that there is an intruder, from a time on.
static int alarms(const Sky *sky, int seed, double since)
{
    IntruderArray news = watch(sky, seed);
    int count = 0;
    ARRAY_EACH (const Intruder, intruder, &news)
        count += intruder->count > 0 && intruder->time >= since;
    ARRAY_FREE(&news);
    return count;
}

// One of many aircraft on a collision course from ahead.
static Thing collider(int run)
{
    Vec3 velocity = vec3_from_angles(PI + 1.2 * sin(2.4 * run), 0.05 * cos(run));
    return (Thing){{.position = MEETING_PLACE, .velocity = vec3_scale(velocity, 12 + run % 4 * 5)},
                   3 + run % 5 * 3};
}

// Whether a sphere of the intruder's traffic holds a point at a time.
static bool holds(const Intruder *intruder, Vec3 point, double time)
{
    World world = world_empty();
    intruder_traffic(intruder, intruder->time, 0, 1, &world.traffic);
    bool held = false;
    ARRAY_EACH (const Traffic, sphere, &world.traffic) {
        const Trajectory *way = &sphere->trajectory;
        held |= time >= trajectory_start_time(way) && time <= trajectory_exit_time(way) &&
                vec3_distance(trajectory_motion(way, time).pose.position, point) < sphere->radius;
    }
    world_free(&world);
    return held;
}

// The error of the likeliest position, squared and weighed by its covariance.
static double normalised_error(const Intruder *intruder, const Thing *thing)
{
    const double *c = intruder->covariance;
    Vec3 miss = vec3_sub(intruder->courses[0].position, thing_at(thing, intruder->time));
    double matrix[] = {c[0], c[1], c[2], c[1], c[3], c[4], c[2], c[4], c[5]};
    double weighed[] = {miss.x, miss.y, miss.z};
    gsl_matrix_view factor = gsl_matrix_view_array(matrix, 3, 3);
    gsl_vector_view vector = gsl_vector_view_array(weighed, 3);
    ck_assert_int_eq(gsl_linalg_cholesky_decomp1(&factor.matrix), 0);
    gsl_linalg_cholesky_svx(&factor.matrix, &vector.vector);
    return vec3_dot(miss, (Vec3){weighed[0], weighed[1], weighed[2]});
}

START_TEST(two_vehicles_fix_the_course_and_know_how_well)
{
    double sum = 0;
    for (int run = 0; run < 3 * RUNS; run++) {
        Sky sky = {.vehicles = 2, .things = {collider(run)}, .clutter = 0.5, .until = 22};
        Intruder intruder = last_news(&sky, run);
        assert_near(intruder.courses[0].velocity, sky.things[0].course.velocity, 2);
        for (int ahead = 0; ahead < 15; ahead++)
            ck_assert(holds(&intruder, thing_at(sky.things, 22 + ahead), 22 + ahead));
        sum += normalised_error(&intruder, sky.things);
    }
    ck_assert_double_eq_tol(sum / (3 * RUNS), 3, 1.3);
}
END_TEST

START_TEST(a_lone_vehicle_knows_the_meeting_but_not_the_range)
{
    for (int run = 0; run < RUNS; run++) {
        Sky sky = {.vehicles = 1, .things = {collider(run)}, .clutter = 0.5, .until = 22};
        Intruder intruder = last_news(&sky, run);
        ck_assert(holds(&intruder, MEETING_PLACE, MEETING));
        ck_assert_double_gt(intruder.covariance[0] + intruder.covariance[3], square(20));
        ck_assert_double_lt(normalised_error(&intruder, sky.things), 25);
    }
}
END_TEST

START_TEST(a_swerve_gives_a_lone_vehicle_the_range)
{
    for (int run = 0; run < RUNS; run++) {
        Sky sky = {.vehicles = 1, .things = {collider(run)}, .until = 23, .swerve = 3};
        Intruder intruder = last_news(&sky, run);
        assert_near(intruder.courses[0].position, thing_at(sky.things, intruder.time), 25);
    }
}
END_TEST

START_TEST(a_turn_is_followed)
{
    for (int run = 0; run < RUNS; run++) {
        Sky sky = {.vehicles = 2, .things = {collider(run)}, .until = 24};
        sky.things[0].course.turn = radians(run % 2 ? 2 : -2);
        Intruder intruder = last_news(&sky, run);
        ck_assert_double_eq_tol(intruder.courses[0].turn, sky.things[0].course.turn, radians(1));
        ck_assert(holds(&intruder, MEETING_PLACE, MEETING));
    }
}
END_TEST

START_TEST(two_aircraft_at_one_height_make_no_ghost)
{
    for (int run = 0; run < RUNS / 2; run++) {
        Sky sky = {.vehicles = 2, .until = 22};
        sky.things[0] = (Thing){{.position = MEETING_PLACE, .velocity = {-15, 10, 0}}, 6};
        sky.things[1] = (Thing){{.position = {650, 100, 100}, .velocity = {-15, -10, 0}}, 6};
        IntruderArray news = watch(&sky, run);
        int seen[2] = {0};
        ARRAY_EACH (const Intruder, intruder, &news) {
            if (intruder->time < 16)
                continue;
            Vec3 place = intruder->courses[0].position;
            int which = intruder->courses[0].velocity.y < 0;
            assert_near(place, thing_at(&sky.things[which], intruder->time), 25);
            seen[which]++;
        }
        ck_assert(seen[0] > 5 && seen[1] > 5);
        ARRAY_FREE(&news);
    }
}
END_TEST

START_TEST(a_sighting_heard_twice_counts_once)
{
    Sky sky = {.vehicles = 2, .things = {collider(1)}, .clutter = 0.5, .until = 20};
    Intruder once = last_news(&sky, 1);
    sky.repeats = true;
    Intruder twice = last_news(&sky, 1);
    ck_assert_mem_eq(once.covariance, twice.covariance, sizeof once.covariance);
}
END_TEST

START_TEST(clutter_raises_no_alarm)
{
    ck_assert_int_eq(alarms(&(Sky){.vehicles = 2, .clutter = 5, .until = 600}, 1, 0), 0);
}
END_TEST

START_TEST(boats_raise_no_alarm)
{
    for (int run = 0; run < RUNS; run++) {
        Vec3 velocity = vec3_scale(vec3_from_angles(run, 0), run % 3 * 4);
        Thing boat = {{.position = {700, 30.0 * run - 150, 0}, .velocity = velocity}, 6};
        ck_assert_int_eq(
            alarms(&(Sky){.vehicles = 1 + run % 2, .things = {boat}, .until = 30}, run, 0), 0);
    }
}
END_TEST

START_TEST(a_large_balloon_raises_no_alarm_and_a_small_one_none_once_it_is_ranged)
{
    for (int run = 0; run < RUNS; run++) {
        Thing balloon = {{.position = {700, 10.0 * run - 60, 100}}, 50};
        ck_assert_int_eq(alarms(&(Sky){.vehicles = 1, .things = {balloon}, .until = 28}, run, 6),
                         0);
        balloon.size = 8;
        ck_assert_int_eq(alarms(&(Sky){.vehicles = 2, .things = {balloon}, .until = 28}, run, 6),
                         0);
    }
}
END_TEST

SUITE("sentinel", two_vehicles_fix_the_course_and_know_how_well,
      a_lone_vehicle_knows_the_meeting_but_not_the_range, a_swerve_gives_a_lone_vehicle_the_range,
      a_turn_is_followed, two_aircraft_at_one_height_make_no_ghost,
      a_sighting_heard_twice_counts_once, clutter_raises_no_alarm, boats_raise_no_alarm,
      a_large_balloon_raises_no_alarm_and_a_small_one_none_once_it_is_ranged)
