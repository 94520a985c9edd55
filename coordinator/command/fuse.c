// `skein fuse`: tracks from recorded bearings.
#include "coordinator/command/commands.h"
#include "coordinator/fuse/playback.h"

#include <string.h>

#define GROUND_SIGMA 0.5 // m, as of boats, people and cars

// Says what a user would otherwise wonder about.
static void remark(const Logbook *logbook, Playback playback)
{
    if (playback.repeated)
        fprintf(stderr, "skein: repeated rows, which count once: %ld\n", playback.repeated);
    if (!logbook->bearings.count)
        fputs("skein: no tracks, as the file has no bearings\n", stderr);
    else if (!playback.rows)
        fputs("skein: no tracks; rays must cross within their sigma, or meet the --ground\n",
              stderr);
    else if (playback.unlocated)
        fprintf(stderr,
                "skein: labels with no track, as their rays do not cross: %d, such as \"%s\"\n",
                playback.unlocated, logbook->labels.items[playback.example]);
}

ExitStatus command_fuse(const Options *options)
{
    Error error;
    bool grounded = !isnan(options->ground), spread = !isnan(options->ground_sigma);
    if (spread && !grounded) {
        error_format(&error, "--ground-sigma needs --ground");
        return command_fail(EXIT_BAD_INPUT, &error);
    }
    FuserOptions settings = {.drift = options->drift, .punctual = true};
    if (grounded)
        settings.surface = (Surface){true, options->ground,
                                     .sigma = spread ? options->ground_sigma : GROUND_SIGMA};

    // The whole file is read first, so a fault in it leaves nothing printed.
    const char *path = options->operands.items[0];
    Logbook logbook;
    bool good = logbook_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, &logbook, &error);
    if (good) {
        Playback playback = playback_write(&logbook, settings, options->step, stdout);
        if (!options->quiet && !ferror(stdout))
            remark(&logbook, playback);
    }
    logbook_free(&logbook);
    return good ? EXIT_DONE : command_fail(EXIT_BAD_INPUT, &error);
}
