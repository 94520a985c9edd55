#include "tests/support/stunt.h"

#include "core/base/angle.h"

#define KNOTS_PER_RADIUS 40 // enough for the airspeed to stay steady between knots in a wind
#define SLIVER 1e-9         // m, too short for a knot of its own

static void add_arc(Path *path, double length, double turn, double pull)
{
    path_append(path,
                (Segment){.start = path_end(path), .length = length, .turn = turn, .pull = pull});
}

/// Full turns to either side, some of them mere slivers.
static void add_weave(Path *path, Agility agility, Random *random)
{
    double turn = (random_chance(random, 0.5) ? 1 : -1) / agility.radius;
    double longest = random_uniform(random, 0.1, 4) * agility.radius;
    for (int i = 0; i < 4; i++) {
        add_arc(path, longest * square(random_uniform(random, 0, 1)), turn, 0);
        turn = -turn;
    }
}

/// The hardest pull to the steepest slope, straight over into the opposite one, and back to level.
static void add_dive(Path *path, Agility agility, Random *random)
{
    double pull = (random_chance(random, 0.5) ? 1 : -1) / agility.radius;
    double length = agility.climb * agility.radius;
    add_arc(path, length, 0, pull);
    add_arc(path, random_uniform(random, 0, 2) * agility.radius, 0, 0);
    add_arc(path, 2 * length, 0, -pull);
    add_arc(path, random_uniform(random, 0, 2) * agility.radius, 0, 0);
    add_arc(path, length, 0, pull);
}

/// Long enough for a steady error of speed to add up.
static void add_straight(Path *path, Agility agility, Random *random)
{
    add_arc(path, random_uniform(random, 0, 30) * agility.radius, 0, 0);
}

static Vec3 random_offset(Random *random, double reach, double rise)
{
    Vec2 direction = vec2_from_angle(random_uniform(random, 0, TAU));
    Vec2 level = vec2_scale(direction, random_uniform(random, 0, reach));
    return vec3_at(level, random_uniform(random, -rise, rise));
}

static void add_connection(Path *path, Agility agility, Random *random)
{
    Pose from = path_end(path);
    Vec3 offset =
        random_offset(random, 8 * agility.radius, 4 * agility.radius * sin(agility.climb));
    Pose to = {vec3_add(from.position, offset), random_uniform(random, 0, TAU), 0};
    airplane_connect(from, to, agility, (Profile)random_below(random, 3), path);
}

static double ground_speed(const Path *path, const Envelope *envelope, double distance,
                           double airspeed)
{
    return wind_ground_speed(envelope->wind, path_point(path, distance).tangent, airspeed);
}

/// Adds knots up to the end of the path, ramping the airspeed as hard as may be to a goal. Each
/// join gets a knot, since the speed over the ground has a kink there. Returns the airspeed
/// reached.
static double pace(Trajectory *trajectory, const Envelope *envelope, double airspeed, double goal)
{
    const Path *path = &trajectory->path;
    for (Knot last = ARRAY_LAST(&trajectory->knots); last.distance < path_length(path) - SLIVER;
         last = ARRAY_LAST(&trajectory->knots)) {
        const Segment *segment = &path->items[path_find(path, last.distance + SLIVER)];
        double distance = least(last.distance + envelope->agility.radius / KNOTS_PER_RADIUS,
                                segment->offset + segment->length);
        double stride = distance - last.distance;
        double fastest = ground_speed(path, envelope, distance, greatest(airspeed, goal));
        double change = envelope->acceleration * stride / greatest(last.speed, fastest);
        airspeed = clamp(goal, airspeed - change, airspeed + change);
        double speed = ground_speed(path, envelope, distance, airspeed);
        ARRAY_PUSH(&trajectory->knots,
                   (Knot){last.time + 2 * stride / (last.speed + speed), distance, speed});
    }
    return airspeed;
}

static double random_airspeed(const Envelope *envelope, Random *random)
{
    return random_chance(random, 0.5) ? envelope->slowest : envelope->fastest;
}

static void fly_figures(Trajectory *trajectory, const Envelope *envelope, int figures,
                        Random *random)
{
    void (*const kinds[])(Path *, Agility, Random *) = {add_weave, add_dive, add_straight,
                                                        add_connection};
    double airspeed = random_airspeed(envelope, random);
    trajectory->knots.items[0].speed = ground_speed(&trajectory->path, envelope, 0, airspeed);
    for (int i = 0; i < figures; i++) {
        kinds[random_below(random, COUNT_OF(kinds))](&trajectory->path, envelope->agility, random);
        airspeed = pace(trajectory, envelope, airspeed, random_airspeed(envelope, random));
    }

    trajectory->hold_time = trajectory_last_time(trajectory);
    add_arc(&trajectory->path, TAU * envelope->agility.radius, 1 / envelope->agility.radius, 0);
    pace(trajectory, envelope, airspeed, airspeed);
}

static void fly_dashes(Trajectory *trajectory, const Envelope *envelope, int figures,
                       Random *random)
{
    double rate = envelope->acceleration;
    for (int i = 0; i < figures; i++) {
        // Some dashes reach the greatest speed, and some are over within a few ticks.
        double reach = (random_chance(random, 0.5) ? 4 : 0.1) * square(envelope->fastest) / rate;
        Pose from = path_end(&trajectory->path);
        Vec3 offset = random_offset(random, reach, reach / 4);
        path_append(&trajectory->path,
                    segment_line(from.position, vec3_add(from.position, offset), from.yaw));

        double length = vec3_length(offset);
        double top = least(wind_ground_speed(envelope->wind, vec3_unit(offset), envelope->fastest),
                           sqrt(rate * length));
        double ramp = top / rate, run = top * ramp / 2, steady = greatest(length / top - ramp, 0);
        Knot at = ARRAY_LAST(&trajectory->knots);
        ARRAY_PUSH(&trajectory->knots, (Knot){at.time + ramp, at.distance + run, top});
        ARRAY_PUSH(&trajectory->knots,
                   (Knot){at.time + ramp + steady, at.distance + length - run, top});
        ARRAY_PUSH(&trajectory->knots,
                   (Knot){at.time + 2 * ramp + steady, at.distance + length, 0});
    }
    trajectory->hold_time = trajectory_last_time(trajectory);
}

Trajectory stunt_make(const Envelope *envelope, double start_time, int figures, Random *random)
{
    Trajectory trajectory = {.ending = ENDING_HOLD};
    path_append(&trajectory.path, (Segment){.start.yaw = random_uniform(random, 0, TAU)});
    ARRAY_PUSH(&trajectory.knots, (Knot){.time = start_time});
    if (envelope->hovers)
        fly_dashes(&trajectory, envelope, figures, random);
    else
        fly_figures(&trajectory, envelope, figures, random);
    return trajectory;
}
