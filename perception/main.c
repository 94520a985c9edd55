// skein-perception: what one vehicle makes of its cameras.
#include "perception/detector/relay.h"
#include "perception/dispatch.h"
#include "perception/lookout.h"
#include "proto/program.h"

#include <inttypes.h>
#include <stdio.h>

#define NOTABLE_SILENCE 10.0 // s

/// Tells the user if the vehicle has seen less than its detector meant it to.
static void warn_of_losses(const Detector *detector, const char *vehicle)
{
    const Tally *tally = detector_tally(detector);
    uint64_t dropped = tally->late + tally->early + tally->malformed + tally->surplus;
    if (dropped > 0)
        fprintf(stderr,
                "skein-perception: vehicle '%s' dropped %" PRIu64 " of its detector's %" PRIu64
                " images; the last: %s\n",
                vehicle, dropped, dropped + tally->used, tally->complaint.message);
    if (detector_silence(detector) > NOTABLE_SILENCE)
        fprintf(
            stderr,
            "skein-perception: vehicle '%s' had nothing from its detector for the last %.0f s\n",
            vehicle, detector_silence(detector));
}

static bool serve_with_detector(Port *port, const Service *service, Error *error)
{
    const PortOptions *options = port_options(port);
    Detector *detector = detector_open(options->detector, options->id, DETECTOR_PATIENCE, error);
    if (!detector)
        return FAIL_WITHIN(error, "detector at %s", options->detector);
    bool served = relay_serve(port, detector, service, error);
    warn_of_losses(detector, options->id);
    detector_close(detector, served ? NULL : error);
    return served;
}

static bool run(Port *port, Error *error)
{
    Lookout lookout = {0};
    Service service = {&lookout, lookout_dispatch, lookout_step, lookout_greet};
    bool served = port_options(port)->detector ? serve_with_detector(port, &service, error)
                                               : port_serve(port, &service, error);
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
