// skein-agent: plans and guides one vehicle.
#include "agent/dispatch.h"
#include "agent/pilot.h"
#include "proto/program.h"

static bool run(Port *port, Error *error)
{
    Pilot pilot = {0};
    bool served = port_serve(port, &(Service){&pilot, pilot_dispatch, pilot_step, NULL}, error);
    pilot_free(&pilot);
    return served;
}

int main(int argc, char **argv)
{
    static const Program program = {
        .role = ROLE_AGENT,
        .summary = "Plans one vehicle's path, claims the airspace for it, and guides the vehicle "
                   "along it.",
        .run = run,
    };
    return program_main(&program, argc, argv);
}
