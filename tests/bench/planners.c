// bench-planners: every planner, and OMPL beside them, on generated worlds or on scenario files.
#include "contest.h"
#include "core/base/angle.h"

#include "tests/support/field.h"
#include "tests/support/puzzle.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <unistd.h>

#define TOWN_HALF 1000 // m
#define TOWN_BUILDINGS 200

static const char USAGE[] = "Usage: bench-planners [-t TOWNS] [-z PUZZLES] [-f FIRST] [-n SEEDS] "
                            "[-s SECONDS] [-p NAME] [SCENARIO...]\n"
                            "  -t  generated towns (default 10, or none with scenarios)\n"
                            "  -z  generated puzzles (default 100, or none with scenarios)\n"
                            "  -f  the first seed (default 1)\n"
                            "  -n  seeds to plan each scenario file with (default 1)\n"
                            "  -s  seconds for RRT* (default 10); 0 leaves OMPL out\n"
                            "  -p  run only this planner besides auto\n";

typedef struct Settings {
    int towns, puzzles; // -1 for the default
    int first, seeds;
    Contest contest;
} Settings;

static void play_alone(Contest *contest, World world, Vehicle vehicle, Vec3 wind, const char *kind,
                       int seed)
{
    Scenario scenario = {.name = text_format("%s %d", kind, seed),
                         .seed = (uint64_t)seed,
                         .world = world,
                         .vehicles = {&vehicle, 1, 1},
                         .forecast = wind,
                         .assigner = "auto"};
    contest_play(contest, &scenario);
    free(scenario.name);
}

// One level crossing of a square of scattered buildings, between poses that face anywhere.
static void play_town(Contest *contest, int seed)
{
    Random *random = random_create((uint64_t)seed, "town", 0);
    Pose start = {vec3_scale(vec3_from_angles(random_uniform(random, 0, TAU), 0), 0.85 * TOWN_HALF),
                  0, 0};
    Pose end = {vec3_scale(start.position, -1), 0, 0};
    start.yaw = random_uniform(random, 0, TAU);
    end.yaw = random_uniform(random, 0, TAU);
    Vehicle vehicle = field_aeroplane(start, end);
    vehicle.performance.turn_radius = 30;

    World world = world_empty();
    world.airspace.floor = world.airspace.ceiling = 0;
    world.airspace.clearance = 5;
    Vec2 corner = {TOWN_HALF, TOWN_HALF};
    for (int i = 0; i < 4; i++, corner = vec2_left(corner))
        ARRAY_PUSH(&world.airspace.boundary, corner);
    field_scatter(&world, random, TOWN_BUILDINGS, TOWN_HALF, start.position, end.position, 80);
    world_index(&world);

    play_alone(contest, world, vehicle, (Vec3){0}, "town", seed);
    world_free(&world);
    random_destroy(random);
}

static void play_puzzle(Contest *contest, int seed)
{
    Puzzle puzzle = puzzle_make((uint64_t)seed, PUZZLE_ANY);
    play_alone(contest, puzzle.world, puzzle.vehicle, puzzle.wind, "puzzle", seed);
    puzzle_free(&puzzle);
}

static void play_series(Contest contest, void (*play)(Contest *, int), int first, int count,
                        const char *title)
{
    for (int seed = first; seed < first + count; seed++)
        play(&contest, seed);
    if (count > 0)
        contest_finish(&contest, title);
}

static bool play_files(Settings settings, char **paths, int count)
{
    for (int i = 0; i < count; i++) {
        Scenario scenario;
        Error error;
        if (!scenario_load(paths[i], NULL, &scenario, &error)) {
            fprintf(stderr, "bench-planners: %s\n", error.message);
            return false;
        }
        for (int seed = settings.first; seed < settings.first + settings.seeds; seed++) {
            scenario.seed = (uint64_t)seed;
            contest_play(&settings.contest, &scenario);
        }
        scenario_free(&scenario);
    }
    if (count > 0)
        contest_finish(&settings.contest, "Scenario files");
    return true;
}

static bool read_settings(int argc, char **argv, Settings *settings)
{
    *settings = (Settings){-1, -1, 1, 1, {.star_seconds = 10}};
    for (int flag; (flag = getopt(argc, argv, "t:z:f:n:s:p:")) != -1;) {
        char *end = NULL;
        double number = flag == '?' || flag == 'p' ? 0 : strtod(optarg, &end);
        if (flag == '?' || (end && *end) || !(number >= 0 && number <= 1e9))
            return false;
        if (flag == 'p')
            settings->contest.only = optarg;
        else if (flag == 's')
            settings->contest.star_seconds = number;
        else if (flag == 't' || flag == 'z')
            *(flag == 't' ? &settings->towns : &settings->puzzles) = (int)number;
        else
            *(flag == 'f' ? &settings->first : &settings->seeds) = (int)number;
    }
    return true;
}

int main(int argc, char **argv)
{
    Settings settings;
    if (!read_settings(argc, argv, &settings)) {
        fputs(USAGE, stderr);
        return 2;
    }
    gsl_set_error_handler_off();

    int files = argc - optind;
    if (!play_files(settings, argv + optind, files))
        return 2;
    int towns = settings.towns < 0 && files == 0 ? 10 : settings.towns;
    int puzzles = settings.puzzles < 0 && files == 0 ? 100 : settings.puzzles;
    play_series(settings.contest, play_town, settings.first, towns, "Towns");
    settings.contest.star_seconds = 0; // OMPL has no notion of time or wind
    play_series(settings.contest, play_puzzle, settings.first, puzzles, "Puzzles");
    return 0;
}
