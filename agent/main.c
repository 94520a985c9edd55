// skein-agent: plans and guides one vehicle. On a real one it is also the host that starts it.
#include "agent/contact/rejoin.h"
#include "agent/dispatch.h"
#include "agent/host/command.h"
#include "agent/pilot.h"
#include "proto/program.h"

static bool run(Port *port, Error *error)
{
    Pilot pilot = {0};
    bool served =
        port_serve(port, &(Service){&pilot, pilot_dispatch, pilot_step, rejoin_greet}, error);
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
    if (host_is_asked_for(argc, argv))
        return host_main(argc, argv);
    return program_main(&program, argc, argv);
}
