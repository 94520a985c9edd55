// skein-sim: the one process that knows the truth.
#include "proto/program.h"
#include "sim/dispatch.h"
#include "sim/simulation.h"

static bool run(Port *port, Error *error)
{
    Simulation simulation = {0};
    bool served = port_serve(
        port, &(Service){&simulation, simulation_dispatch, simulation_step, NULL}, error);
    simulation_free(&simulation);
    return served;
}

int main(int argc, char **argv)
{
    static const Program program = {
        .role = ROLE_SIMULATOR,
        .summary = "Simulates a mission's vehicles, wind and cameras, and keeps its time.",
        .run = run,
    };
    return program_main(&program, argc, argv);
}
