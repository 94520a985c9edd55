// Samples the memory of one vehicle's processes through a flight, and reports its peak and growth.
#include "../flag.h"
#include "coordinator/scenario/scenario.h"
#include "residence.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define EXIT_USAGE 2
#define GLANCE 20  // ms between samples
#define PERIODS 10 // rows of the table
#define HOUR 3600  // s
#define USUAL_HOURS 10
#define MOST_HOURS 20 // so that the added targets fit in one argument
#define ERRAND 60     // s between added targets
#define BUDGET 30.0   // MB, for all that runs on a vehicle

#define RESULTS SKEIN_BIN_DIR "/../memory"

static const char USAGE[] =
    "Usage: scripts/bench memory SCENARIO [HOURS]\n"
    "       scripts/bench memory --host PID\n\n"
    "Flies the scenario, and samples its first vehicle. That vehicle has no end, and one of the\n"
    "targets is added again every minute, for 10 hours or up to 20; 0 changes nothing.\n"
    "With --host, it samples a running skein-agent and its children until that exits.\n";

typedef struct Reading {
    double time; // s of the mission
    Residence residence;
} Reading;

typedef ARRAY(Reading) Readings;

static double resident(Residence residence)
{
    return residence.agent + residence.perception + residence.host;
}

/// The setting that brings a scenario's targets up again, in turn, as a new string.
static char *repeat_targets(const Scenario *scenario, int hours)
{
    char *setting = NULL;
    FILE *text = open_memstream(&setting, &(size_t){0});
    fputs("simulation.events=[", text);
    for (int i = 1; i <= hours * HOUR / ERRAND; i++) {
        const Target *target = &scenario->targets.items[i % scenario->targets.count];
        fprintf(text,
                "{at: %d, add_target: {id: again%d, position: [%.0f, %.0f, %.0f], radius: %g}},",
                i * ERRAND, i, target->position.x, target->position.y, target->position.z,
                target->radius);
    }
    fputs("]", text);
    fclose(text);
    return setting;
}

/// Starts `skein run`. Returns 0 if the scenario will not do.
static pid_t start(const char *path, int hours)
{
    Scenario scenario;
    Error error;
    if (!scenario_load(path, NULL, &scenario, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 0;
    }
    char *events = scenario.targets.count > 0 ? repeat_targets(&scenario, hours) : NULL;
    scenario_free(&scenario);
    if (hours > 0 && !events) {
        fprintf(stderr, "%s has no targets to repeat\n", path);
        return 0;
    }

    pid_t run = fork();
    if (run == 0) {
        execl(SKEIN_BIN_DIR "/skein", "skein", "run", path, "--out", RESULTS, "--quiet",
              hours > 0 ? "--set=vehicles.#0.end=null" : NULL, "--set=simulation.duration=.inf",
              "--set", events, NULL);
        _exit(EXIT_FAILURE);
    }
    free(events);
    return run;
}

/// Samples until the process has gone.
static Readings watch(pid_t parent)
{
    Readings readings = {0};
    Board board = {0};
    struct pollfd end = {pidfd_open(parent, 0), POLLIN, 0};
    while (end.fd >= 0 && poll(&end, 1, GLANCE) == 0) {
        if (!residence_find_board(parent, &board))
            continue;
        Reading reading = {board.header->lockstep.time, residence_measure(parent, board)};

        // A host counts this computer's ticks until the launch.
        if (readings.count > 0 && reading.time < ARRAY_LAST(&readings).time)
            readings.count = 0;
        if (reading.residence.agent > 0)
            ARRAY_PUSH(&readings, reading);
    }
    board_close(&board);
    return readings;
}

/// Prints the greatest sample of each tenth of the flight. Returns whether all are within budget.
static bool report(const Readings *readings)
{
    double duration = ARRAY_LAST(readings).time, peak = 0, half = 0;
    const Reading *next = readings->items, *end = next + readings->count;
    puts(" until, s   agent  perception    host  RSS in all  PSS in all  whole board");
    for (int period = 1; period <= PERIODS; period++) {
        double until = duration * ((double)period / PERIODS);
        Residence most = {0};
        for (; next < end && next->time <= until; next++)
            if (resident(next->residence) > resident(most))
                most = next->residence;
        if (resident(most) > 0)
            printf("%9.0f %7.1f %11.1f %7.1f %11.1f %11.1f %12.1f\n", until, most.agent,
                   most.perception, most.host, resident(most), most.proportional, most.board);
        peak = fmax(peak, resident(most));
        half = period <= PERIODS / 2 ? peak : half;
    }
    printf(
        "Peak RSS %.1f MB of %.0f allowed, in %d samples; it grew by %.2f MB in the second half\n",
        peak, BUDGET, readings->count, peak - half);
    return peak < BUDGET;
}

int main(int argc, char **argv)
{
    int host = 0, hours = USUAL_HOURS;
    bool valid =
        argc == 3 && strcmp(argv[1], "--host") == 0
            ? flag_count(argv[2], 1, &host)
            : (argc == 2 && argv[1][0] != '-') || (argc == 3 && flag_count(argv[2], 0, &hours));
    if (!valid || hours > MOST_HOURS) {
        fputs(USAGE, stderr);
        return EXIT_USAGE;
    }
    pid_t parent = host ? host : start(argv[1], hours);
    if (parent <= 0)
        return EXIT_USAGE;

    Readings readings = watch(parent);
    int status = 0;
    if (!host && (waitpid(parent, &status, 0) < 0 || status != 0))
        fputs("The mission did not end well: see " RESULTS "\n", stderr);
    if (readings.count == 0)
        fputs("No agent was seen running\n", stderr);
    bool within = readings.count > 0 && report(&readings);
    ARRAY_FREE(&readings);
    return within && status == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
