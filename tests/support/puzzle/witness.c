#include "tests/support/puzzle/witness.h"

#include "core/base/angle.h"

#define ROTOR_SCALE 30 // m
#define KNOT_TURN 0.01 // rad between knots, which follow the speed over the ground round a turn

double witness_scale(const Envelope *envelope)
{
    return envelope->hovers ? ROTOR_SCALE : envelope->agility.radius;
}

// A level turn to either side. Most are nearly as tight as they can be, and a few go right round.
static Segment random_turn(Pose from, double radius, Random *random)
{
    radius *= 1.02 + 2 * pow(random_uniform(random, 0, 1), 3);
    double angle = random_chance(random, 0.06) ? random_uniform(random, PI, 2 * TAU)
                                               : random_uniform(random, 0.3, 2.8);
    double side = random_chance(random, 0.5) ? 1 : -1;
    return (Segment){.start = from, .length = angle * radius, .turn = side / radius};
}

// Appends a turn and a straight, over which the height may change.
static void wander_wing(Pose from, Agility agility, double altitude, Random *random, Path *path)
{
    Segment turn = random_turn(from, agility.radius, random);
    Segment line = {.start = segment_pose(&turn, turn.length),
                    .length = random_uniform(random, 0.5, 6) * greatest(agility.radius, 50)};
    Pose to = segment_pose(&line, line.length);
    double reach = 0.9 * airplane_reach(line.length, agility);
    to.position.z += clamp(altitude - to.position.z, -reach, reach);

    // Some pieces climb through their turn too.
    bool climbs_round = to.position.z != from.position.z && random_chance(random, 0.3);
    if (!climbs_round)
        path_append(path, turn);
    airplane_connect(climbs_round ? from : line.start, to, agility, PROFILE_EVEN, path);
}

static void wander_rotor(Pose from, Agility agility, double altitude, Random *random, Path *path)
{
    double track = random_uniform(random, 25, 300);
    double yaw = from.yaw + random_uniform(random, -2.4, 2.4);
    double reach = track * tan(0.95 * agility.climb);
    Vec3 to = vec3_add_scaled(from.position, track, vec3_from_angles(yaw, 0));
    to.z += clamp(altitude - to.z, -reach, reach);
    path_append(path, segment_line(from.position, to, yaw));
}

// Appends the knot that is reached from the last at a steady acceleration.
static void reach(KnotArray *knots, double distance, double speed)
{
    Knot last = ARRAY_LAST(knots);
    double time = last.time + 2 * (distance - last.distance) / (last.speed + speed);
    ARRAY_PUSH(knots, (Knot){time, distance, speed});
}

// Keeps its airspeed round turns, and may change it along a straight.
static void time_wing(Trajectory *flight, const Envelope *envelope, Random *random)
{
    double airspeed = random_uniform(random, envelope->slowest, envelope->fastest);
    Vec3 course = segment_point(flight->path.items, 0).tangent;
    ARRAY_PUSH(&flight->knots, (Knot){0, 0, wind_ground_speed(envelope->wind, course, airspeed)});
    ARRAY_EACH (const Segment, segment, &flight->path) {
        double bend = segment_curvature(segment) * segment->length;
        if (bend == 0 && random_chance(random, 0.4)) {
            double most = 0.5 * envelope->acceleration * segment->length / envelope->fastest;
            double wanted = random_uniform(random, envelope->slowest, envelope->fastest);
            airspeed += clamp(wanted - airspeed, -most, most);
        }
        int pieces = 1 + (int)(bend / KNOT_TURN);
        for (int i = 1; i <= pieces; i++) {
            double along = segment->length * i / pieces;
            course = segment_point(segment, along).tangent;
            reach(&flight->knots, segment->offset + along,
                  wind_ground_speed(envelope->wind, course, airspeed));
        }
    }
}

// Stops at each corner, and waits at some.
static void time_rotor(Trajectory *flight, const Envelope *envelope, Random *random)
{
    KnotArray *knots = &flight->knots;
    double rate = 0.95 * envelope->acceleration;
    double airspeed = random_uniform(random, envelope->cruise, envelope->fastest);
    ARRAY_PUSH(knots, (Knot){0});
    ARRAY_EACH (const Segment, segment, &flight->path) {
        Knot rest = ARRAY_LAST(knots);
        if (random_chance(random, 0.2))
            ARRAY_PUSH(knots, (Knot){rest.time + random_uniform(random, 1, 30), rest.distance, 0});
        double top = wind_ground_speed(envelope->wind, segment_point(segment, 0).tangent, airspeed);
        top = least(top, sqrt(0.9 * rate * segment->length));
        double ramp = square(top) / (2 * rate);
        reach(knots, segment->offset + ramp, top);
        reach(knots, segment->offset + segment->length - ramp, top);
        reach(knots, segment->offset + segment->length, 0);
    }
}

Trajectory witness_fly(const Envelope *envelope, Interval altitudes, Random *random)
{
    Trajectory flight = {.ending = ENDING_EXIT};
    Pose pose = {.position = {0, 0, random_uniform(random, altitudes.low, altitudes.high)}};
    pose.yaw = random_uniform(random, -PI, PI);
    double length = random_uniform(random, 600, 2200) + 10 * envelope->agility.radius;
    while (path_length(&flight.path) < length) {
        double altitude = random_chance(random, 0.6)
                              ? random_uniform(random, altitudes.low, altitudes.high)
                              : pose.position.z;
        (envelope->hovers ? wander_rotor : wander_wing)(pose, envelope->agility, altitude, random,
                                                        &flight.path);
        pose = path_end(&flight.path);
        pose.pitch = 0;
    }

    // An aeroplane may have to end in a turn.
    if (!envelope->hovers && random_chance(random, 0.3))
        path_append(&flight.path, random_turn(pose, envelope->agility.radius, random));
    (envelope->hovers ? time_rotor : time_wing)(&flight, envelope, random);
    return flight;
}
