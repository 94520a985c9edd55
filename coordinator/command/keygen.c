// `skein keygen`: makes the keys of the network and of MAVLink.
#include "coordinator/command/commands.h"
#include "proto/network/key.h"

#include <string.h>

static bool check_options(const Options *options, Error *error)
{
    if (options->signing && (options->holder || options->show))
        return FAIL(error, "a signing key has no public half and no role; give --signing alone");
    return !options->holder || !strpbrk(options->holder, "\r\n") ||
           FAIL(error, "a name in the list of keys must be on one line");
}

static bool obtain(const Options *options, Key *secret, Error *error)
{
    const char *path = options->operands.items[0];
    if (options->show)
        return key_load(path, secret, error);
    key_randomize(secret, sizeof *secret);
    return key_save(path, secret, options->signing, error);
}

ExitStatus command_keygen(const Options *options)
{
    Key secret;
    Error error;
    if (!check_options(options, &error) || !obtain(options, &secret, &error))
        return command_fail(EXIT_BAD_INPUT, &error);

    // Standard output has only what goes into the list, or after --coordinator-key.
    const char *path = options->operands.items[0];
    if (!options->quiet && !options->show)
        fprintf(stderr, "The secret key is in %s. %s\n", path,
                options->signing  ? "Give it to the autopilot and to --signing-key."
                : options->holder ? "Its line for the coordinator's --allow list:"
                                  : "Its public key:");
    if (options->signing)
        return EXIT_DONE;
    Key key = key_public(&secret);
    if (options->holder)
        printf("%s %s %s\n", key_text(&key).digits, privilege_name(options->privilege),
               options->holder);
    else
        puts(key_text(&key).digits);
    return EXIT_DONE;
}
