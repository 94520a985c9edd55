// skein-perception: what one vehicle makes of its cameras.
#include "perception/dispatch.h"
#include "perception/lookout.h"
#include "proto/program.h"

static bool run(Port *port, Error *error)
{
    Lookout lookout = {0};
    bool served = port_serve(port, &(Service){&lookout, lookout_dispatch, lookout_step}, error);
    lookout_free(&lookout);
    return served;
}

int main(int argc, char **argv)
{
    static const Program program = {
        .role = ROLE_PERCEPTION,
        .summary = "Turns one vehicle's camera frames, and the fleet's sightings, into tracks.",
        .run = run,
    };
    return program_main(&program, argc, argv);
}
