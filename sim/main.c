// skein-sim: the one process that knows the truth. Started by hand, it poses as autopilots.
#include "core/base/clock.h"
#include "proto/program.h"
#include "sim/dispatch.h"
#include "sim/pose/airfield.h"
#include "sim/pose/help.h"
#include "sim/simulation.h"

#include <signal.h>
#include <string.h>

#define EXIT_USAGE 2
#define EXIT_SYSTEM 3

static bool run(Port *port, Error *error)
{
    Simulation simulation = {0};
    bool served = port_serve(
        port, &(Service){&simulation, simulation_dispatch, simulation_step, NULL}, error);
    simulation_free(&simulation);
    return served;
}

/// Keeps an airfield to the clock until its time is up or it is interrupted.
static void keep_time(Airfield *airfield, double duration, const sigset_t *interruptions)
{
    double start = clock_steady(), time = 0;
    while (time < duration && sigtimedwait(interruptions, NULL, &(struct timespec){0}) < 0) {
        airfield_wait(airfield, clock_steady() - start);
        time = least(clock_steady() - start, duration);
        airfield_advance(airfield, time);
    }
}

/// Says where each aircraft is to be found, flies them, and says what each was sent.
static void fly(Airfield *airfield, const PoseOptions *options)
{
    sigset_t interruptions;
    sigemptyset(&interruptions);
    sigaddset(&interruptions, SIGINT);
    sigaddset(&interruptions, SIGTERM);
    sigprocmask(SIG_BLOCK, &interruptions, NULL);

    ARRAY_EACH (const Stand, stand, &airfield->stands)
        printf("system %d: %s on port %d\n", stand->poser.system,
               pose_kind_name(stand->poser.aircraft.kind), mav_link_port(stand->link));
    fflush(stdout);
    keep_time(airfield, options->duration, &interruptions);
    ARRAY_EACH (const Stand, stand, &airfield->stands) {
        PoseCounts counts = stand->poser.counts;
        printf("system %d: %d trespasses, %d refused, %d ignored, %d obeyed, %d unmodelled\n",
               stand->poser.system, counts.trespasses, counts.refused, counts.ignored,
               counts.obeyed, counts.unmodelled);
    }
}

static int pose(int count, char *const *arguments)
{
    PoseOptions options;
    Airfield airfield = {0};
    Error error = {0};
    int status = EXIT_SUCCESS;
    if (!pose_options_parse(&options, count, arguments, &error) ||
        !airfield_open(&airfield, &options, &error))
        status = EXIT_USAGE;
    else if (options.help)
        fputs(pose_help(), stdout);
    else
        fly(&airfield, &options);
    if (!airfield_close(&airfield, &error))
        status = EXIT_SYSTEM;
    pose_options_free(&options);

    if (status != EXIT_SUCCESS)
        fprintf(stderr, "skein-sim: %s\n%s", error.message,
                status == EXIT_USAGE ? "Try 'skein-sim --help'.\n" : "");
    return status;
}

int main(int argc, char **argv)
{
    static const char *const by_hand[] = {"--pose", "--origin", "--help", "-h"};
    for (int i = 1; i < argc; i++)
        for (int k = 0; k < COUNT_OF(by_hand); k++)
            if (strcmp(argv[i], by_hand[k]) == 0)
                return pose(argc - 1, argv + 1);

    static const Program program = {
        .role = ROLE_SIMULATOR,
        .summary = "Simulates a mission's vehicles, wind and cameras, and keeps its time.",
        .run = run,
    };
    return program_main(&program, argc, argv);
}
