#include "agent/host/command.h"

#include "agent/host/host.h"
#include "proto/endpoint.h"

#include <getopt.h>
#include <gsl/gsl_errno.h>
#include <signal.h>
#include <string.h>

#define EXIT_USAGE 2
#define EXIT_SYSTEM 3

static const char HELP[] =
    "Usage: skein-agent --id ID --coordinator ENDPOINT --vehicle LINK [FLAGS]\n\n"
    "Flies one real vehicle in a mission of `skein run --listen`, from the vehicle's own\n"
    "computer. It never arms or takes off, and lets go when the pilot changes mode.\n\n"
    "  --id ID                 the vehicle's id in the scenario, where it has real: true\n"
    "  --coordinator ENDPOINT  where `skein run` listens, as in tcp://10.0.0.1:7400\n"
    "  --vehicle LINK          the autopilot: udp:HOST:PORT, or a serial port\n"
    "  --system N              the autopilot's MAVLink id, if several share the link\n"
    "  --signing-key FILE      sign MAVLink with this key, from skein keygen --signing\n"
    "  --key FILE              this vehicle's secret key; needed beyond loopback\n"
    "  --coordinator-key KEY   the coordinator's public key; likewise\n"
    "  --detector ENDPOINT     the detector, if there is a camera: ipc://PATH or\n"
    "                          tcp://127.0.0.1:PORT\n"
    "  --help                  print this text\n"
    "  --version               print the version\n\n"
    "Exit status: 0 the pilot took over after the mission, or it was told to stop; 2 bad\n"
    "usage, or the coordinator refused it; 3 the system failed.\n\n"
    "Example: skein-agent --id a --coordinator tcp://10.0.0.1:7400 --key a.key \\\n"
    "           --coordinator-key $(cat ground.pub) --vehicle udp:127.0.0.1:14550\n";

/// What the command line asks for.
typedef struct Invocation {
    HostOptions host;
    bool help, version;
} Invocation;

bool host_is_asked_for(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strncmp(argv[i], "--memory", strlen("--memory")) == 0)
            return false;
    return true;
}

static bool parse_system(const char *text, int *system, Error *error)
{
    char *end = NULL;
    long number = strtol(text, &end, 10);
    if (*end != '\0' || number < 1 || number > UINT8_MAX)
        return FAIL(error, "--system: expected a number from 1 to %d, not '%s'", UINT8_MAX, text);
    *system = (int)number;
    return true;
}

static bool parse_flag(int flag, const char *word, Invocation *invocation, Error *error)
{
    HostOptions *host = &invocation->host;
    switch (flag) {
    case 'i':
        host->id = optarg;
        return true;
    case 'c':
        host->uplink.endpoint = optarg;
        return true;
    case 'k':
        host->uplink.key = optarg;
        return true;
    case 'K':
        host->uplink.coordinator_key = optarg;
        return true;
    case 'l':
        host->helm.link = optarg;
        return true;
    case 's':
        return parse_system(optarg, &host->helm.system, error);
    case 'S':
        host->helm.signing_key = optarg;
        return true;
    case 'd':
        host->detector = optarg;
        return endpoint_check_local(optarg, error) || FAIL_WITHIN(error, "--detector");
    case 'h':
        invocation->help = true;
        return true;
    case 'v':
        invocation->version = true;
        return true;
    case -1:
        return FAIL(error, "unexpected argument '%s'", word);
    default:
        return FAIL(error, flag == ':' ? "%s needs a value" : "unknown option '%s'", word);
    }
}

static bool parse(int argc, char **argv, Invocation *invocation, Error *error)
{
    static const struct option flags[] = {
        {"id", required_argument, NULL, 'i'},
        {"coordinator", required_argument, NULL, 'c'},
        {"key", required_argument, NULL, 'k'},
        {"coordinator-key", required_argument, NULL, 'K'},
        {"vehicle", required_argument, NULL, 'l'},
        {"system", required_argument, NULL, 's'},
        {"signing-key", required_argument, NULL, 'S'},
        {"detector", required_argument, NULL, 'd'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {0},
    };
    while (optind < argc) {
        const char *word = argv[optind];
        if (!parse_flag(getopt_long(argc, argv, "+:h", flags, NULL), word, invocation, error))
            return false;
    }
    const HostOptions *host = &invocation->host;
    return invocation->help || invocation->version ||
           (host->id && host->uplink.endpoint && host->helm.link) ||
           FAIL(error, "--id, --coordinator and --vehicle are required");
}

int host_main(int argc, char **argv)
{
    Invocation invocation = {0};
    Error error;
    if (!parse(argc, argv, &invocation, &error)) {
        fprintf(stderr, "skein-agent: %s\nTry 'skein-agent --help'.\n", error.message);
        return EXIT_USAGE;
    }
    if (invocation.help || invocation.version) {
        fputs(invocation.help ? HELP : "skein-agent " SKEIN_VERSION "\n", stdout);
        return EXIT_SUCCESS;
    }

    // The loss of whoever reads the log must not end a flight.
    signal(SIGPIPE, SIG_IGN);
    gsl_set_error_handler_off();
    HostEnd end = host_run(&invocation.host, stderr, &error);
    if (end == HOST_DONE)
        return EXIT_SUCCESS;
    fprintf(stderr, "skein-agent: %s\n", error.message);
    return end == HOST_REFUSED ? EXIT_USAGE : EXIT_SYSTEM;
}
