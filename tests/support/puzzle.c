#include "tests/support/puzzle.h"

#include "core/base/angle.h"
#include "core/verify/verifier.h"
#include "tests/support/puzzle/site.h"
#include "tests/support/puzzle/witness.h"

#define FLOOR 40 // m

static unsigned choose_features(unsigned allowed, Random *random)
{
    unsigned features = 0;
    for (unsigned feature = 1; feature < PUZZLE_ANY; feature *= 2)
        if (random_chance(random, feature == PUZZLE_MULTIROTOR ? 0.25 : 0.5))
            features |= feature;
    return features & allowed;
}

static Performance choose_performance(bool multirotor, Random *random)
{
    static const double RADII[] = {20, 30, 40, 60, 100};
    Performance can = {.acceleration = random_uniform(random, 1.5, 4)};
    if (multirotor) {
        can.cruise = random_uniform(random, 6, 14);
        can.fastest = 1.4 * can.cruise;
        can.climb_angle = random_chance(random, 0.7) ? PI / 2 : radians(30);
        return can;
    }
    double band = random_chance(random, 0.3) ? 0 : random_uniform(random, 0.1, 0.3);
    can.cruise = random_uniform(random, 14, 30);
    can.slowest = (1 - band) * can.cruise;
    can.fastest = (1 + band) * can.cruise;
    can.turn_radius = RADII[random_below(random, COUNT_OF(RADII))];
    can.climb_angle = radians(random_uniform(random, 8, 25));
    return can;
}

// Starts and ends the vehicle as the witness does, and leaves some of that free.
static void set_ends(Puzzle *puzzle, Random *random)
{
    const Trajectory *witness = &puzzle->witness;
    Start start = {path_pose(&witness->path, 0), NAN, 0};
    End end = {true, path_end(&witness->path), NAN, INFINITY, ENDING_EXIT};
    start.pose.pitch = end.pose.pitch = 0;
    bool hovers = puzzle->envelope.hovers;
    if (hovers || random_chance(random, 0.2))
        start.pose.yaw = NAN;
    else if (random_chance(random, 0.5))
        start.speed = clamp(vec3_distance(trajectory_motion(witness, 0).velocity, puzzle->wind),
                            puzzle->envelope.slowest, puzzle->envelope.fastest);
    if (hovers || random_chance(random, 0.3))
        end.pose.yaw = NAN;

    if ((puzzle->features & PUZZLE_TIMES) && random_chance(random, 0.5))
        end.at = trajectory_last_time(witness);
    else if (puzzle->features & PUZZLE_TIMES)
        end.by = trajectory_last_time(witness) * random_uniform(random, 1, 1.1);
    puzzle->vehicle.start = start;
    puzzle->vehicle.end = end;
}

static void build_world(Puzzle *puzzle, Random *random)
{
    Site site = {.puzzle = puzzle, .random = random, .scale = witness_scale(&puzzle->envelope)};
    site.slack = pow(8, random_uniform(random, 0, 1));
    Extent extent = trajectory_extent(&puzzle->witness);
    double pad = random_uniform(random, 15, 250);
    site.low = (Vec2){extent.low.x - pad, extent.low.y - pad};
    site.high = (Vec2){extent.high.x + pad, extent.high.y + pad};

    site_build(&site);
    if (puzzle->features & PUZZLE_ZONES)
        site_add_zones(&site);
    if (puzzle->features & PUZZLE_TRAFFIC)
        site_add_traffic(&site);
    world_index(&puzzle->world);
    ARRAY_FREE(&site.doorways);
}

// Makes a puzzle, and says whether its witness passes the verifier.
static bool attempt(Puzzle *puzzle, unsigned features, Random *random)
{
    *puzzle = (Puzzle){.world = world_empty(),
                       .vehicle = {.id = "a", .endurance = INFINITY, .planner = "auto"},
                       .features = features};
    Airspace *airspace = &puzzle->world.airspace;
    airspace->clearance = random_uniform(random, 3, 15);
    airspace->floor = FLOOR;
    airspace->ceiling = FLOOR + (features & PUZZLE_HEIGHT ? random_uniform(random, 50, 200) : 0);

    Performance *can = &puzzle->vehicle.performance;
    *can = choose_performance(features & PUZZLE_MULTIROTOR, random);
    if (features & PUZZLE_WIND) {
        Vec3 towards = vec3_from_angles(random_uniform(random, 0, TAU), 0);
        puzzle->wind = vec3_scale(towards, can->cruise * random_uniform(random, 0.05, 0.3));
    }
    Conditions conditions = {.forecast = puzzle->wind, .exact = true};
    if (!envelope_derive(can, &conditions, &puzzle->envelope, NULL))
        return false;

    Interval altitudes = {airspace->floor, airspace->ceiling};
    puzzle->witness = witness_fly(&puzzle->envelope, altitudes, random);
    set_ends(puzzle, random);
    build_world(puzzle, random);
    Surroundings surroundings = {.space = {.world = &puzzle->world, .altitudes = altitudes}};
    return verifier_pass(&surroundings, can, puzzle->wind, &puzzle->witness, 0, NULL);
}

Puzzle puzzle_make(uint64_t seed, unsigned allowed)
{
    Random *random = random_create(seed, "puzzle", 0);
    unsigned features = choose_features(allowed, random);
    Puzzle puzzle;
    while (!attempt(&puzzle, features, random))
        puzzle_free(&puzzle);
    random_destroy(random);
    return puzzle;
}

void puzzle_free(Puzzle *puzzle)
{
    world_free(&puzzle->world);
    trajectory_free(&puzzle->witness);
}
