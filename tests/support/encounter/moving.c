#include "tests/support/encounter/moving.h"

#include "core/base/angle.h"
#include "core/base/random.h"
#include "core/vision/intruder.h"

#define DURATION 100.0   // s that a lane takes
#define HEIGHT 120.0     // m, of the lanes
#define SEPARATION 30.0  // m
#define WIDEST_MISS 20.0 // m between an intruder and its vehicle when they meet
#define ELBOW_ROOM 150.0 // m that an intruder is from every vehicle at the start, at least
#define LOWEST 20.0      // m, of an intruder
#define TURNING 25       // s before and after the meeting through which an intruder may turn
#define STEP 0.25        // s between the moments at which the rule is checked

// The camera, and the angles from its axis that count as in its image.
#define RANGE 800.0 // m
#define TILT 5.0    // degrees
#define HALF_WIDTH radians(38)
#define HALF_HEIGHT radians(20)

// The seconds before a loss of separation through which an intruder must be in the image.
static const Interval WARNING = {4, 12};

/// Vehicles that fly abreast, the first from the origin.
typedef struct Formation {
    int count;
    bool multirotors;
    double speed;   // m/s
    double yaw;     // rad
    double spacing; // m between lanes
} Formation;

/// An intruder's flight.
typedef struct Stranger {
    double meeting;        // s
    IntruderCourse course; // at the meeting
} Stranger;

static Vec3 vehicle_at(const Formation *formation, int vehicle, double time)
{
    Vec2 ahead = vec2_from_angle(formation->yaw);
    Vec2 start = vec2_scale(vec2_left(ahead), vehicle * formation->spacing);
    return vec3_at(vec2_add_scaled(start, formation->speed * time, ahead), HEIGHT);
}

static Vec3 stranger_at(const Stranger *stranger, double time)
{
    double after = time - stranger->meeting, turning = clamp(after, -TURNING, TURNING);
    IntruderCourse turned = intruder_course_after(&stranger->course, turning);
    return vec3_add_scaled(turned.position, after - turning, turned.velocity);
}

static Vec3 offset_at(const Formation *formation, int vehicle, const Stranger *stranger,
                      double time)
{
    return vec3_sub(stranger_at(stranger, time), vehicle_at(formation, vehicle, time));
}

static bool is_in_image(const Formation *formation, Vec3 offset)
{
    return vec3_length(offset) < RANGE &&
           fabs(angle_signed(vec2_angle(vec3_xy(offset)) - formation->yaw)) < HALF_WIDTH &&
           fabs(vec3_pitch(offset) + radians(TILT)) < HALF_HEIGHT;
}

static bool leaves_room(const Formation *formation, int vehicle, const Stranger *stranger)
{
    if (vec3_length(offset_at(formation, vehicle, stranger, 0)) < ELBOW_ROOM)
        return false;
    int step = 0, steps = (int)(DURATION / STEP);
    while (step < steps &&
           vec3_length(offset_at(formation, vehicle, stranger, step * STEP)) >= SEPARATION)
        step++;
    if (step == steps)
        return true;
    for (int back = (int)(WARNING.low / STEP); back * STEP <= WARNING.high; back++)
        if (back > step ||
            !is_in_image(formation, offset_at(formation, vehicle, stranger, (step - back) * STEP)))
            return false;
    return true;
}

static Stranger draw_stranger(Random *random, const Formation *formation)
{
    Stranger stranger = {.meeting = random_uniform(random, 30, 60)};
    IntruderCourse *course = &stranger.course;
    double speed = formation->speed * exp(random_uniform(random, log(0.25), log(2.25)));
    double yaw = random_uniform(random, 0, TAU);
    if (random_chance(random, 0.15))
        yaw = formation->yaw + PI * random_below(random, 2); // exactly along the lane
    double climb = random_chance(random, 0.35) ? random_uniform(random, -0.12, 0.12) : 0;
    course->velocity = vec3_scale(vec3_from_angles(yaw, climb), speed);
    course->turn = random_chance(random, 0.25) ? radians(random_uniform(random, -2, 2)) : 0;

    Vec3 miss = {0};
    if (random_chance(random, 0.5)) {
        double bearing = random_uniform(random, 0, TAU);
        miss = vec3_from_angles(bearing, asin(random_uniform(random, -1, 1)));
        miss = vec3_scale(miss, random_uniform(random, 0, WIDEST_MISS));
    }
    int vehicle = random_below(random, formation->count);
    course->position = vec3_add(vehicle_at(formation, vehicle, stranger.meeting), miss);
    return stranger;
}

static bool is_fair(const Formation *formation, const Stranger *stranger)
{
    for (int vehicle = 0; vehicle < formation->count; vehicle++)
        if (!leaves_room(formation, vehicle, stranger))
            return false;
    return stranger_at(stranger, 0).z > LOWEST && stranger_at(stranger, DURATION).z > LOWEST;
}

static void write_vehicle(FILE *scenario, const Formation *formation, int vehicle)
{
    Vec3 start = vehicle_at(formation, vehicle, 0), end = vehicle_at(formation, vehicle, DURATION);
    double heading = heading_from_yaw(formation->yaw), speed = formation->speed;

    // A multirotor needs speed in hand to start and end at rest, besides what an evasion takes.
    double fastest = (formation->multirotors ? 1.5 : 1.25) * speed;
    fprintf(scenario,
            "  - id: v%d\n"
            "    start: {position: [%.3f, %.3f, %g], heading: %.4f}\n"
            "    end: {position: [%.3f, %.3f, %g], heading: %.4f, at: %g, then: exit}\n"
            "    speed: {min: %g, cruise: %g, max: %g}\n"
            "    turn_radius: %d\n"
            "    camera: {tilt: %g, fov: 80, range: %g}\n",
            vehicle, start.x, start.y, start.z, heading, end.x, end.y, end.z, heading, DURATION,
            formation->multirotors ? 0 : 0.75 * speed, speed, fastest,
            formation->multirotors ? 0 : 40, TILT, RANGE);
}

static void write_point(FILE *scenario, const Stranger *stranger, double time, const char *after)
{
    Vec3 point = stranger_at(stranger, time);
    fprintf(scenario, "[%.3f, %.3f, %.3f, %.3f]%s", time, point.x, point.y, point.z, after);
}

static void write_stranger(FILE *scenario, const Stranger *stranger, int index, double size)
{
    fprintf(scenario, "    - id: stranger%d\n      radius: %g\n      size: %.1f\n      path: [",
            index, SEPARATION, size);
    write_point(scenario, stranger, 0, ", ");
    for (int after = -TURNING; after <= TURNING && stranger->course.turn != 0; after++)
        write_point(scenario, stranger, stranger->meeting + after, ", ");
    write_point(scenario, stranger, DURATION, "]\n");
}

void encounter_moving(uint64_t seed, FILE *scenario)
{
    Random *random = random_create(seed, "moving encounter", 0);
    Formation formation = {.count = random_chance(random, 0.5) ? 1 : 2 + random_below(random, 2)};
    formation.multirotors = random_chance(random, 0.2);
    formation.speed = formation.multirotors ? 12 : 20;
    formation.yaw = random_uniform(random, 0, TAU);
    formation.spacing = random_uniform(random, 80, 160);

    double band = random_chance(random, 0.35) ? 10 : 50; // m above and below the lanes
    fprintf(scenario, "version: 1\nairspace: {floor: %g, ceiling: %g, separation: %g}\nvehicles:\n",
            HEIGHT - band, HEIGHT + band, SEPARATION);
    for (int vehicle = 0; vehicle < formation.count; vehicle++)
        write_vehicle(scenario, &formation, vehicle);

    fputs("simulation:\n"
          "  noise: {position: 0.5, attitude: 0.2}\n"
          "  detection: {probability: 0.9, clutter: 0.5}\n"
          "  hidden_traffic:\n",
          scenario);
    int count = random_chance(random, 0.2) ? 2 : 1;
    for (int i = 0; i < count; i++) {
        Stranger stranger = draw_stranger(random, &formation);
        while (!is_fair(&formation, &stranger))
            stranger = draw_stranger(random, &formation);
        write_stranger(scenario, &stranger, i, exp(random_uniform(random, log(2.5), log(18))));
    }
    random_destroy(random);
}
